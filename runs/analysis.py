"""Tables that depend on a choice made after estimation."""

from collections.abc import Mapping

import pandas as pd

from runs.models import find_model
from runs.store import StoredRun


def table_with_options(run: StoredRun, name: str, options: Mapping[str, object]) -> pd.DataFrame:
    """The stored table, or with options one worked out from the stored posterior."""
    if not options:
        return run.table(name)
    return find_model(run.record["model"]).estimator.recompute(name, run.posterior(), options)
