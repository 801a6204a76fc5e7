"""Turn one series' dates and numbers into its frequency and its values by period."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
import pandas as pd

from data_sources.errors import DataError
from data_sources.frequency import Frequency, infer_frequency, period_dates
from data_sources.reader.dates import Days
from data_sources.reader.numbers import Numbers


def _index(days: Days) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(days.astype("datetime64[s]"))


def _distinct(days: Days) -> Days:
    """Sort the days and drop repeats. For dates, np.unique is many times slower."""
    ordered = np.sort(days.view(np.int64))
    return ordered[np.diff(ordered, prepend=ordered[:1] - 1) > 0].view(days.dtype)


def _keep_to_the_calendar(days: Days) -> bool:
    """Say whether all the days fall on one day of the month, or at the start or end of months."""
    day = (days - days.astype("datetime64[M]")).astype(int)
    return bool(np.ptp(day) == 0 or day.max() < 4 or day.min() > 24)


def _regular_frequency(days: Days) -> Frequency | None:
    with suppress(DataError):
        frequency = infer_frequency(_index(days))
        if frequency is Frequency.DAILY:
            return frequency
        periods = np.diff(days).astype(int) * frequency.per_year / 365
        steady = np.mean(np.abs(periods - 1) < 0.3) >= 0.6
        on_one_weekday = frequency is Frequency.WEEKLY and np.ptp(days.astype(int) % 7) == 0
        if steady or on_one_weekday or _keep_to_the_calendar(days):
            return frequency
    return None


def find_frequency(days: Days, numbers: Numbers, stated: Frequency) -> Frequency | None:
    """Return the frequency, or None for irregular dates such as a policy rate's changes."""
    observed, listed = _distinct(days[~np.isnan(numbers)]), _distinct(days)
    # A quarterly column of a monthly table is quarterly. One with few values goes by the table.
    found = _regular_frequency(observed) if len(observed) > 3 else None
    if found is None and (stated is Frequency.DAILY or len(listed) > 3):
        found = _regular_frequency(listed)
    if found or (stated is not Frequency.DAILY and len(listed) <= 3):
        return found or stated
    if stated is not Frequency.DAILY or len(listed) < 5 or _keep_to_the_calendar(listed):
        return infer_frequency(_index(listed))
    return None


def by_period(
    days: Days,
    numbers: Numbers,
    frequency: Frequency,
    duplicates: str,
    row_name: Callable[[int], str],
    notes: list[str],
) -> pd.Series:
    rows = np.flatnonzero(~np.isnan(numbers))
    index = _index(days[rows])
    if frequency is not Frequency.WEEKLY:
        index = period_dates(index, frequency)
    order = np.argsort(index.to_numpy(), kind="stable")
    dates, rows = index.to_numpy()[order], rows[order]
    again = dates[1:] == dates[:-1]
    if (clashes := np.flatnonzero(again & (numbers[rows[1:]] != numbers[rows[:-1]]))).size:
        if duplicates == "refuse":
            i = clashes[0]
            raise DataError(
                f"{row_name(rows[i])} and {row_name(rows[i + 1])} give different {frequency} "
                f"values for {str(dates[i])[:10]}. Keep one, or set duplicates to first or last "
                "(--duplicates).",
                "duplicates",
            )
        notes.append(f"Where a date has several values, the {duplicates} in the file is kept.")
    kept = ~np.append(again, False) if duplicates == "last" else ~np.append(False, again)
    return pd.Series(numbers[rows[kept]], _index(dates[kept]))
