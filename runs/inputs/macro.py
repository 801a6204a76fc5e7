"""Variables that must be complete: the window that they allow, their gaps and the pandemic."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import TypeVar

import numpy as np
import pandas as pd

from data_sources.catalogue.disaggregation import Span
from data_sources.catalogue.formulas import Available, evaluate
from data_sources.catalogue.indicators import Quantity, read_indicator
from data_sources.frequency import Frequency, calendar, period_dates
from estimation.analysis.episodes import find_episodes
from estimation.errors import InputError
from estimation.spec import PandemicSpec, Spec
from runs.inputs.resolved import blamed_on

_LONGEST_GAP = 2
_PANDEMIC_START = date(2020, 3, 1)
_PANDEMIC_END, _PANDEMIC_END_YEAR_ON_YEAR = date(2020, 12, 1), date(2021, 6, 1)


AnySpec = TypeVar("AnySpec", bound=Spec)


def _named(day: pd.Timestamp, frequency: Frequency) -> str:
    return f"{day.year} Q{day.quarter}" if frequency is Frequency.QUARTERLY else f"{day:%B %Y}"


def period_span(
    first: pd.Timestamp, last: pd.Timestamp, frequency: Frequency = Frequency.MONTHLY
) -> str:
    return " to ".join(dict.fromkeys(_named(day, frequency) for day in (first, last)))


def _period(day: date, frequency: Frequency = Frequency.MONTHLY) -> pd.Timestamp:
    return period_dates(pd.DatetimeIndex([day]), frequency)[0]


def read_required(
    key: str,
    setting: str,
    available: Available,
    dates: pd.DatetimeIndex | None = None,
    frequency: Frequency = Frequency.MONTHLY,
) -> Quantity:
    with blamed_on(setting):
        quantity = read_indicator(key, frequency, available, dates)
    if quantity.values.empty:
        raise InputError(
            f"{quantity.name} has no {frequency} value: its series are too short. Import a longer "
            "history, or choose another variable.",
            setting,
        )
    return quantity


def sample_dates(
    spec: Spec, quantities: Sequence[Quantity], roles: Mapping[Quantity, str] | None = None
) -> pd.DatetimeIndex:
    """Give the periods that the spec asks for, or by default those that all variables cover.

    `roles` are words to put before a variable's name in the error, if it is the one too short.
    """
    frequency = quantities[0].frequency
    starter = max(quantities, key=lambda quantity: quantity.values.index[0])
    ender = min(quantities, key=lambda quantity: quantity.values.index[-1])
    first, last = starter.values.index[0], ender.values.index[-1]
    start = _period(spec.start, frequency) if spec.start else first
    end = _period(spec.end, frequency) if spec.end else last
    for setting, day in (("start", start), ("end", end)):
        if first <= day <= last:
            continue
        if day < first:
            short, fault = starter, f"begins in {_named(first, frequency)}"
            remedy = f"a later {setting}"
        else:
            short, fault = ender, f"stops in {_named(last, frequency)}"
            remedy = f"an earlier {setting}, or import newer data"
        raise InputError(
            f"The sample cannot {setting} in {_named(day, frequency)}: "
            f"{(roles or {}).get(short, '')}{short.name} {fault}. Choose {remedy}.",
            setting,
        )
    return calendar(start, end, frequency)


def sample_edges(spec: Spec) -> pd.DatetimeIndex:
    """Give the spec's start and end, with a remote date for either that it leaves open."""
    return pd.DatetimeIndex([spec.start or "1700", spec.end or "2200"])


def with_sample(spec: AnySpec, dates: pd.DatetimeIndex) -> AnySpec:
    return spec.model_copy(update={"start": dates[0].date(), "end": dates[-1].date()})


def fill_gaps(
    quantity: Quantity, dates: pd.DatetimeIndex, notes: list[str], setting: str
) -> pd.Series:
    """Give the variable's value on every date, interpolating short gaps and noting them."""
    known, frequency = quantity.values, quantity.frequency
    values = known.reindex(calendar(known.index[0], known.index[-1], frequency))
    gaps = find_episodes((values.isna() | values.index.isin(quantity.bridged)).astype(float), 0.5)
    for gap in gaps[(gaps["end"] >= dates[0]) & (gaps["start"] <= dates[-1])].to_dict("records"):
        span = period_span(gap["start"], gap["end"], frequency)
        if values[gap["start"] : gap["end"]].isna().sum() > _LONGEST_GAP:
            periods = "quarters" if frequency is Frequency.QUARTERLY else "months"
            raise InputError(
                f"{quantity.name} has no value from {span}, and at most {_LONGEST_GAP} {periods} "
                "are interpolated. Import the missing values, or choose a sample that avoids them.",
                setting,
            )
        notes.append(f"{quantity.name} has no value for {span}; it is interpolated.")
    return values.interpolate().reindex(dates)


def is_constant(values: pd.Series) -> bool:
    observed = values.dropna().to_numpy()
    # Rounding leaves a trace of variation in, say, the growth rate of a steadily growing series.
    return len(observed) > 1 and bool(np.ptp(observed) <= 1e-10 * np.abs(observed).max())


def reject_constant(values: pd.Series, name: str, setting: str) -> None:
    observed = values.dropna()
    if is_constant(observed):
        raise InputError(
            f"{name} is constant at {observed.iloc[0]:g} from "
            f"{period_span(observed.index[0], observed.index[-1])}, so it says nothing. Remove it, "
            "or choose a sample in which it moves.",
            setting,
        )


def _pandemic_window(spec: PandemicSpec, quantities: Sequence[Quantity]) -> Span | None:
    year_on_year = any(quantity.year_on_year for quantity in quantities)
    usual_end = _PANDEMIC_END_YEAR_ON_YEAR if year_on_year else _PANDEMIC_END
    first = _period(spec.pandemic_start or _PANDEMIC_START)
    last = _period(spec.pandemic_end or usual_end)
    if spec.pandemic and first > last:
        raise InputError(
            f"The pandemic window starts in {first:%B %Y}, after it ends in {last:%B %Y}. Choose "
            "an earlier start or a later end.",
            "pandemic_start",
        )
    return (first, last) if spec.pandemic else None


def completed(spec: PandemicSpec, quantities: Sequence[Quantity], setting: str) -> list[Quantity]:
    """Work monthly variables out again, as a model needs them that allows no gaps.

    Short holes are filled in the levels, so that changes across a hole add up to the true one, and
    the pandemic is kept out of the interpolation of quarterly data.
    """
    window, found = _pandemic_window(spec, quantities), []
    for one in quantities:
        series = {(series.id, series.frequency): series for series in one.series}
        with blamed_on(setting):
            values = evaluate(one.source.formula, one.frequency, series, bridge=True, apart=window)[
                0
            ]
        found.append(
            replace(one, values=values, bridged=tuple(values.index.difference(one.values.index)))
        )
    return found


def pandemic_months(
    spec: PandemicSpec, quantities: Sequence[Quantity], months: pd.DatetimeIndex, notes: list[str]
) -> pd.Series:
    """Mark the months whose macro values are set aside because of the pandemic."""
    window = _pandemic_window(spec, quantities)
    inside = months.isin(pd.date_range(*window, freq="MS") if window else [])
    if inside.any():
        span = period_span(months[inside][0], months[inside][-1])
        notes.append(f"Macro data for {span} do not shape the estimates (the pandemic).")
    return pd.Series(inside, months)


def set_aside_flags(
    quantities: Sequence[Quantity], macro: Sequence[Quantity], pandemic: pd.Series
) -> pd.DataFrame:
    """Give a column for each quantity, which is 1 for a macro value in the pandemic and else 0."""
    flags = {one.indicator.key: pandemic & (one in macro) for one in quantities}
    return pd.DataFrame(flags).astype(float)


def percent_log(values: pd.Series, name: str, setting: str) -> pd.Series:
    """Take 100 times the log of each value's ratio to the first."""
    if (values <= 0).any():
        first = values.index[values <= 0][0]
        raise InputError(
            f"{name} is taken in logs, but is {values[first]:g} in {first:%B %Y}. Correct that "
            "value, choose a sample that avoids it, or write level(NAME) to use it as it is.",
            setting,
        )
    return pd.Series(100 * np.log(values.to_numpy() / values.iloc[0]), values.index)


def with_asked_log(quantity: Quantity, setting: str) -> Quantity:
    """Take the log of a variable whose key is log(NAME), and leave any other as it is."""
    indicator = quantity.indicator
    if not indicator.key.startswith("log(") or quantity.values.empty:
        return quantity
    changes = {"name": f"{indicator.name}, in logs", "unit": "percent", "logged": False}
    values = percent_log(quantity.values, quantity.name, setting)
    return replace(quantity, indicator=indicator.model_copy(update=changes), values=values)
