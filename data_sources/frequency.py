"""Frequencies: recognising them, dating their periods and averaging from one to another."""

from enum import StrEnum

import numpy as np
import pandas as pd

from data_sources.errors import DataError


class Frequency(StrEnum):
    """The frequencies are listed from the finest to the coarsest."""

    DAILY = "daily"
    WEEKLY = "weekly"
    MONTHLY = "monthly"
    QUARTERLY = "quarterly"
    ANNUAL = "annual"

    def or_finer(self) -> list["Frequency"]:
        """Return the frequencies that can be averaged to this one, the nearest first."""
        members = list(Frequency)
        return members[members.index(self) :: -1]

    @property
    def per_year(self) -> int:
        return _PER_YEAR[self]


_PER_YEAR = dict(zip(Frequency, (261, 52, 12, 4, 1), strict=True))
_PERIOD_CODES = dict(zip(Frequency, ("B", "W-FRI", "M", "Q", "Y"), strict=True))
_USUAL_DAYS = dict(zip(Frequency, ((1, 4), (6, 8), (26, 35), (87, 95), (362, 369)), strict=True))
# A series covers a period's edge if it has a value this close to it, allowing for holidays.
_EDGE_DAYS = dict(zip(Frequency, (3, 6, 30, 91, 365), strict=True))


def infer_frequency(dates: pd.DatetimeIndex) -> Frequency:
    """Infer the frequency from the usual step between ascending dates, so gaps do not matter."""
    if len(dates) < 2:
        raise DataError("it has only one date, so its frequency is unknown. Add more dates.")
    steps = np.diff(dates.to_numpy().astype("datetime64[D]")).astype(int)
    usual = np.quantile(steps, 0.25, method="lower")
    for frequency, (shortest, longest) in _USUAL_DAYS.items():
        if shortest <= usual <= longest:
            return frequency
    raise DataError(
        f"its dates are usually {usual} days apart. Save it with daily, weekly, monthly, quarterly "
        "or annual dates."
    )


def _period_numbers(dates: pd.DatetimeIndex, frequency: Frequency) -> np.ndarray:
    """Count periods from 1970. Pandas' own would take much of the time of planning a run."""
    if frequency is Frequency.WEEKLY:  # 2 January 1970 was a Friday.
        return (dates.to_numpy().astype("datetime64[D]").astype(np.int64) + 5) // 7
    return dates.to_numpy().astype("datetime64[M]").astype(np.int64) // (12 // frequency.per_year)


def _named(numbers: np.ndarray, frequency: Frequency) -> pd.DatetimeIndex:
    if frequency is Frequency.WEEKLY:
        return pd.DatetimeIndex((7 * numbers + 1).astype("datetime64[D]").astype("datetime64[s]"))
    months = (numbers * (12 // frequency.per_year)).astype("datetime64[M]")
    return pd.DatetimeIndex(months.astype("datetime64[s]"))


def period_dates(dates: pd.DatetimeIndex, frequency: Frequency) -> pd.DatetimeIndex:
    """Return the date that names each date's period: its first day, or a week's Friday."""
    if frequency is Frequency.DAILY:
        return dates
    return _named(_period_numbers(dates, frequency), frequency).rename(dates.name)


def calendar(first: pd.Timestamp, last: pd.Timestamp, frequency: Frequency) -> pd.DatetimeIndex:
    """List every period from the one that holds `first` to the one that holds `last`."""
    if frequency is Frequency.DAILY:
        return pd.bdate_range(first, last).as_unit("s")
    start, end = _period_numbers(pd.DatetimeIndex([first, last]), frequency)
    return _named(np.arange(start, end + 1), frequency)


def average(values: pd.Series, source: Frequency, target: Frequency) -> pd.Series:
    """Average the values by period, with NaN for a period without data.

    A first or last period that the series covers only in part is left out: its mean would look like
    a full period's and be revised later.
    """
    if values.empty or target is Frequency.DAILY:
        return values
    dates = pd.DatetimeIndex(values.index)
    numbers = _period_numbers(dates, target)
    periods = np.arange(numbers[0], numbers[-1] + 1)
    means = values.groupby(numbers).mean().reindex(periods).set_axis(_named(periods, target))
    if source is target:
        return means
    code = _PERIOD_CODES[target]
    # Months and quarters are dated by their first day, days and weeks by their last.
    lead = 0 if source in (Frequency.MONTHLY, Frequency.QUARTERLY) else _EDGE_DAYS[source]
    lag = 1 if target is Frequency.WEEKLY else _EDGE_DAYS[source]
    starts_late = (dates[0] - dates[0].to_period(code).start_time).days > lead
    ends_early = (dates[-1].to_period(code).end_time - dates[-1]).days > lag
    return means.iloc[int(starts_late) : len(means) - int(ends_early)]
