"""Tables that depend on a choice made after estimation."""

from collections.abc import Mapping

import pandas as pd

from estimation.errors import InputError
from runs.models.registry import find_model
from runs.planning.scoring import (
    SCORED_TABLES,
    ScoringOptions,
    score_run,
    scored_table,
    signal_name,
)
from runs.storage.home import Home
from runs.storage.run_store import RunStore, StoredRun


def sibling(run: StoredRun, other_id: str) -> StoredRun:
    """Another run of the same model, from the same store."""
    other = RunStore(run.folder.parent).load(other_id)
    if other.record["model"] != run.record["model"]:
        raise InputError(f"The run {other_id} is of another model. Choose one of this model.")
    return other


def _news(run: StoredRun, options: Mapping[str, object]) -> pd.DataFrame:
    from estimation.fci.news import split_change  # it needs the kernels

    if set(options) != {"since"}:
        raise InputError("The table 'news' takes one option: since, the id of an earlier run.")
    return split_change(sibling(run, str(options["since"])).posterior(), run.posterior())


def table_with_options(run: StoredRun, name: str, options: Mapping[str, object]) -> pd.DataFrame:
    """The stored table, or with options one worked out from what is stored."""
    model = find_model(run.record["model"])
    if model.signals and name in SCORED_TABLES and (options or name not in run.record["tables"]):
        chosen = ScoringOptions.parse(options)
        chronology = Home.from_environment().chronologies.load(chosen.chronology)
        scoring = score_run(run, signal_name(run, chosen), chronology, run.table)[1]
        return scored_table(name, scoring, chosen)
    if model.key == "fci" and name == "news":
        return _news(run, options)
    if not options:
        return run.table(name)
    return model.estimator.recompute(name, run.posterior(), options)
