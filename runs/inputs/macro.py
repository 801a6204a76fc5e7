"""Monthly macro variables: the window that they allow, their gaps and the pandemic."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from data_sources.catalogue import Reading, read_indicator
from data_sources.errors import DataError
from data_sources.formulas import Available
from data_sources.frequency import Frequency, calendar
from estimation.episodes import find_episodes
from estimation.errors import InputError
from estimation.spec import PandemicSpec, Spec

_LONGEST_GAP = 2
_PANDEMIC_START = date(2020, 3, 1)
_PANDEMIC_END, _PANDEMIC_END_YEAR_ON_YEAR = date(2020, 12, 1), date(2021, 6, 1)


def month_span(first: pd.Timestamp, last: pd.Timestamp) -> str:
    return f"{first:%B %Y}" if first == last else f"{first:%B %Y} to {last:%B %Y}"


def _month(day: date) -> pd.Timestamp:
    return pd.Timestamp(day.replace(day=1))


def read_required(
    key: str, setting: str, available: Available, months: pd.DatetimeIndex | None = None
) -> Reading:
    try:
        reading = read_indicator(key, Frequency.MONTHLY, available, months)
    except DataError as error:
        raise InputError(str(error), setting) from None
    if reading.values.empty:
        raise InputError(
            f"{reading.name} has no monthly value: its series are too short. Import a longer "
            "history, or choose another variable.",
            setting,
        )
    return reading


def sample_months(spec: Spec, readings: Sequence[Reading]) -> pd.DatetimeIndex:
    """The months asked for, or as many as all the variables cover."""
    latest_starter = max(readings, key=lambda reading: reading.values.index[0])
    first_ender = min(readings, key=lambda reading: reading.values.index[-1])
    first, last = latest_starter.values.index[0], first_ender.values.index[-1]
    start = _month(spec.start) if spec.start else first
    end = _month(spec.end) if spec.end else last
    for setting, month in (("start", start), ("end", end)):
        if month < first:
            raise InputError(
                f"The sample cannot {setting} in {month:%B %Y}: {latest_starter.name} begins in "
                f"{first:%B %Y}. Choose a later {setting}.",
                setting,
            )
        if month > last:
            raise InputError(
                f"The sample cannot {setting} in {month:%B %Y}: {first_ender.name} stops in "
                f"{last:%B %Y}. Choose an earlier {setting}, or import newer data.",
                setting,
            )
    return calendar(start, end, Frequency.MONTHLY)


def fill_gaps(
    reading: Reading, months: pd.DatetimeIndex, notes: list[str], setting: str
) -> pd.Series:
    """The variable on every month, with short gaps interpolated and noted."""
    known = reading.values
    values = known.reindex(calendar(known.index[0], known.index[-1], Frequency.MONTHLY))
    gaps = find_episodes(values.isna().astype(float), 0.5)
    for gap in gaps[(gaps["end"] >= months[0]) & (gaps["start"] <= months[-1])].to_dict("records"):
        span = month_span(gap["start"], gap["end"])
        if gap["periods"] > _LONGEST_GAP:
            raise InputError(
                f"{reading.name} has no value from {span}, and at most {_LONGEST_GAP} months are "
                "interpolated. Import the missing values, or choose a sample that avoids them.",
                setting,
            )
        notes.append(f"{reading.name} has no value for {span}; it is interpolated.")
    return values.interpolate().reindex(months)


def is_constant(values: pd.Series) -> bool:
    observed = values.dropna().to_numpy()
    # Rounding leaves a trace of variation in, say, the growth rate of a steadily growing series.
    return len(observed) > 1 and bool(np.ptp(observed) <= 1e-10 * np.abs(observed).max())


def reject_constant(values: pd.Series, name: str, setting: str) -> None:
    observed = values.dropna()
    if is_constant(observed):
        raise InputError(
            f"{name} is constant at {observed.iloc[0]:g} from "
            f"{month_span(observed.index[0], observed.index[-1])}, so it says nothing. Remove it, "
            "or choose a sample in which it moves.",
            setting,
        )


def pandemic_months(
    spec: PandemicSpec, readings: Sequence[Reading], months: pd.DatetimeIndex, notes: list[str]
) -> pd.Series:
    """True for the months whose macro values are set aside."""
    year_on_year = any(reading.year_on_year for reading in readings)
    usual_end = _PANDEMIC_END_YEAR_ON_YEAR if year_on_year else _PANDEMIC_END
    first = _month(spec.pandemic_start or _PANDEMIC_START)
    last = _month(spec.pandemic_end or usual_end)
    if spec.pandemic and first > last:
        raise InputError(
            f"The pandemic window starts in {first:%B %Y}, after it ends in {last:%B %Y}. Choose "
            "an earlier start or a later end.",
            "pandemic_start",
        )
    inside = spec.pandemic & (months >= first) & (months <= last)
    if inside.any():
        span = month_span(months[inside][0], months[inside][-1])
        notes.append(f"Macro data for {span} do not shape the estimates (the pandemic).")
    return pd.Series(inside, months)
