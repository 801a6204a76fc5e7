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


def period_dates(dates: pd.DatetimeIndex, frequency: Frequency) -> pd.DatetimeIndex:
    """Return the date that names each date's period: its first day, or a week's Friday."""
    if frequency is Frequency.DAILY:
        return dates
    periods = dates.to_period(_PERIOD_CODES[frequency])
    edge = periods.end_time.normalize() if frequency is Frequency.WEEKLY else periods.start_time
    return edge.as_unit("s")


def calendar(first: pd.Timestamp, last: pd.Timestamp, frequency: Frequency) -> pd.DatetimeIndex:
    """List every period from the one that holds `first` to the one that holds `last`."""
    if frequency is Frequency.DAILY:
        return pd.bdate_range(first, last).as_unit("s")
    periods = pd.period_range(first, last, freq=_PERIOD_CODES[frequency])
    return period_dates(periods.start_time, frequency)


def average(values: pd.Series, source: Frequency, target: Frequency) -> pd.Series:
    """Average the values by period, with NaN for a period without data.

    A first or last period that the series covers only in part is left out: its mean would look like
    a full period's and be revised later.
    """
    if values.empty or target is Frequency.DAILY:
        return values
    dates = pd.DatetimeIndex(values.index)
    means = values.groupby(period_dates(dates, target)).mean()
    means = means.reindex(calendar(dates[0], dates[-1], target))
    if source is target:
        return means
    code = _PERIOD_CODES[target]
    # Months and quarters are dated by their first day, days and weeks by their last.
    lead = 0 if source in (Frequency.MONTHLY, Frequency.QUARTERLY) else _EDGE_DAYS[source]
    lag = 1 if target is Frequency.WEEKLY else _EDGE_DAYS[source]
    starts_late = (dates[0] - dates[0].to_period(code).start_time).days > lead
    ends_early = (dates[-1].to_period(code).end_time - dates[-1]).days > lag
    return means.iloc[int(starts_late) : len(means) - int(ends_early)]
