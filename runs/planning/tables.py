"""A stored run's tables, those that depend on a choice made after estimation among them."""

from collections.abc import Mapping

import pandas as pd

from estimation.errors import InputError
from runs.findings.options import ScoringOptions
from runs.findings.result import Result
from runs.findings.scoring import (
    SCORED_TABLES,
    score,
    scored_table,
    stores_scores,
    with_stored_chronology,
)
from runs.models.registry import find_model
from runs.storage.run_store import StoredRun


def signal_name(run: StoredRun, chosen: str | None) -> str:
    offered = find_model(run.record["model"]).signal.scored
    if chosen and chosen not in offered:
        raise InputError(
            f"This model has no signal '{chosen}'. Use: {', '.join(offered)}.", "signal"
        )
    return chosen or offered[0]


def table_with_options(run: StoredRun, name: str, options: Mapping[str, object]) -> pd.DataFrame:
    """Read the stored table, or with options work one out from what is stored."""
    model = find_model(run.record["model"])
    # The first release stored some other economies' scores against the default one's crises.
    stored = not options and name in run.record["tables"] and stores_scores(run.variables)
    if model.signal.scored and name in SCORED_TABLES and not stored:
        chosen = ScoringOptions.parse(with_stored_chronology(run, options))
        scoring = score(run, signal_name(run, chosen.signal), chosen.chronology)
        return scored_table(name, scoring, chosen)
    if name in model.derived_tables:
        return model.derived_tables[name](run, options)
    if not options:
        return run.table(name)
    return model.estimator.recompute(name, run.posterior(), options)


def result_of(run: StoredRun, **options: object) -> Result:
    return Result(run, find_model(run.record["model"]).options.parse(options), table_with_options)
