"""What is in the series store, as a table."""

from collections.abc import Iterable

import pandas as pd

from data_sources.series import Series
from data_sources.snapshot import bundled_series
from runs.home import Home

_COLUMNS = ["id", "frequency", "name", "first_date", "last_date", "values", "source", "bundled"]


def describe_series(series: Iterable[Series]) -> pd.DataFrame:
    rows = [
        (
            s.id,
            s.frequency.value,
            s.name,
            s.first_date,
            s.last_date,
            len(s.values),
            s.source,
            s.bundled,
        )
        for s in series
    ]
    return pd.DataFrame(rows, columns=_COLUMNS)


def list_series(home: Home) -> pd.DataFrame:
    available = home.available_series()
    return describe_series(available[key] for key in sorted(available))


def replaced_series(home: Home) -> pd.DataFrame:
    """The bundled series that an import has replaced."""
    available = home.available_series()
    return describe_series(
        one for key, one in bundled_series().items() if available[key] is not one
    )
