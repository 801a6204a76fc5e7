"""What is in the series store."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from data_sources.catalogue.formulas import evaluate
from data_sources.errors import DataError
from data_sources.frequency import Frequency
from data_sources.series import Series
from data_sources.snapshot import bundled_series
from runs.storage.home import Home

_COLUMNS = ["id", "frequency", "name", "first_date", "last_date", "values", "source", "bundled"]
_COLUMNS += ["updated", "stale"]
# Days after a series' last date by which its publisher has usually added the next value.
_DAYS_UNTIL_STALE = dict(zip(Frequency, (14, 28, 120, 300, 900), strict=True))


def is_stale(last: pd.Timestamp, frequency: Frequency) -> bool:
    return (pd.Timestamp.today() - last).days > _DAYS_UNTIL_STALE[frequency]


def describe_one(s: Series) -> dict[str, Any]:
    about = (s.id, s.frequency.value, s.name, s.first_date, s.last_date, len(s.values))
    origin = (s.source, s.bundled, s.retrieved, is_stale(s.last_date, s.frequency))
    return dict(zip(_COLUMNS, about + origin, strict=True))


def describe_series(series: Iterable[Series]) -> pd.DataFrame:
    return pd.DataFrame(map(describe_one, series), columns=_COLUMNS)


def list_series(home: Home) -> pd.DataFrame:
    """List the series. `updated` is when one was stored, or last found unchanged by a refresh."""
    available, checked = home.available_series(), home.series.checked()
    keys = sorted(key for key, series in available.items() if not series.alias_of)
    updated = [max(available[key].retrieved, checked.get(key, "")) for key in keys]
    return describe_series(available[key] for key in keys).assign(updated=updated)


def replaced_series(home: Home) -> pd.DataFrame:
    """List the bundled series that an import has replaced."""
    available = home.available_series()
    return describe_series(
        one for key, one in bundled_series().items() if available.get(key) is not one
    )


def series_versions(
    home: Home, series_id: str, frequency: Frequency, form: str
) -> dict[str, pd.Series]:
    """Give a series' versions by label, transformed by `form`: in use, earlier, and bundled."""
    key = (series_id, frequency)
    current, stored = home.available_series().get(key), home.series.versions(*key)[::-1]
    labelled = {"In use": current} | {
        f"Stored {one.retrieved[:16].replace('T', ' ')}": one
        for one in stored
        if not (current and one.values.equals(current.values))
    }
    if (bundled := bundled_series().get(key)) is not current:
        labelled["Bundled"] = bundled
    formula = repr(series_id) if form == "level" else f"{form}({series_id!r})"
    found = {
        label: evaluate(formula, frequency, {key: one})[0] for label, one in labelled.items() if one
    }
    if not any(len(values) for values in found.values()):
        raise DataError(
            "That transformation leaves no value: the series is too short, or not positive."
        )
    return {label: values for label, values in found.items() if len(values)}
