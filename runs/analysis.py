"""Tables that depend on a choice made after estimation."""

from collections.abc import Mapping

import pandas as pd

from runs.home import Home
from runs.models import find_model
from runs.scoring import SCORED_TABLES, ScoringOptions, score_run, scored_table, signal_name
from runs.store import StoredRun


def table_with_options(run: StoredRun, name: str, options: Mapping[str, object]) -> pd.DataFrame:
    """The stored table, or with options one worked out from what is stored."""
    model = find_model(run.record["model"])
    if model.signals and name in SCORED_TABLES and (options or name not in run.record["tables"]):
        chosen = ScoringOptions.parse(options)
        chronology = Home.from_environment().chronologies.load(chosen.chronology)
        scoring = score_run(run, signal_name(run, chosen), chronology, run.table)[1]
        return scored_table(name, scoring, chosen)
    if not options:
        return run.table(name)
    return model.estimator.recompute(name, run.posterior(), options)
