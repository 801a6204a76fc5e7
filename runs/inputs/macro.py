"""Variables that must be complete: the window that they allow, their logs and the pandemic."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import TypeVar

import numpy as np
import pandas as pd

from data_sources.catalogue.disaggregation import Span
from data_sources.catalogue.formulas import Available, Rejected, evaluate
from data_sources.catalogue.indicators import Quantity, read_indicator
from data_sources.frequency import Frequency, calendar, period_dates
from estimation.errors import InputError
from estimation.spec import PandemicSpec, Spec
from runs.inputs.check.positive import refusal, refuse_if_nothing_is_left, rejected_within
from runs.inputs.periods import named_period, period_span
from runs.inputs.resolved import blamed_on

_PANDEMIC_START = date(2020, 3, 1)
_PANDEMIC_END, _PANDEMIC_END_YEAR_ON_YEAR = date(2020, 12, 1), date(2021, 6, 1)


AnySpec = TypeVar("AnySpec", bound=Spec)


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
    refuse_if_nothing_is_left(quantity, setting)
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
    # A start inside a quarter can as well mean the next one.
    if spec.start and start.month < spec.start.month and start + pd.DateOffset(months=3) == first:
        start = first
    end = _period(spec.end, frequency) if spec.end else last
    for setting, day in (("start", start), ("end", end)):
        if first <= day <= last:
            continue
        if day < first:
            short, fault = starter, f"begins in {named_period(first, frequency)}"
            remedy = f"a later {setting}"
        else:
            short, fault = ender, f"stops in {named_period(last, frequency)}"
            remedy = f"an earlier {setting}, or import newer data"
        for rejected in rejected_within(short, min(day, last), max(day, first)):
            raise refusal(rejected, setting)
        raise InputError(
            f"The sample cannot {setting} in {named_period(day, frequency)}: "
            f"{(roles or {}).get(short, '')}{short.name} {fault}. Choose {remedy}.",
            setting,
        )
    return calendar(start, end, frequency)


def sample_edges(spec: Spec) -> pd.DatetimeIndex:
    """Give the spec's start and end, with a remote date for either that it leaves open."""
    return pd.DatetimeIndex([spec.start or "1700", spec.end or "2200"])


def with_sample(spec: AnySpec, dates: pd.DatetimeIndex) -> AnySpec:
    return spec.model_copy(update={"start": dates[0].date(), "end": dates[-1].date()})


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


def _not_positive(values: pd.Series, quantity: Quantity) -> Rejected:
    return Rejected(quantity.name, values[values <= 0], quantity.frequency)


def percent_log(values: pd.Series, quantity: Quantity, setting: str) -> pd.Series:
    """Take 100 times the log of each value's ratio to the first."""
    if (values <= 0).any():
        raise refusal(_not_positive(values, quantity), setting)
    return pd.Series(100 * np.log(values.to_numpy() / values.iloc[0]), values.index)


def with_asked_log(quantity: Quantity, setting: str) -> Quantity:
    """Take the log of a variable whose key is log(NAME), and leave any other as it is.

    The sample is not known yet, so values that have no log are left for the check to judge.
    """
    indicator, values = quantity.indicator, quantity.values
    if indicator.transformation != "log" or values.empty:
        return quantity
    if (values <= 0).any() and (values > 0).any():
        quantity = replace(quantity, rejected=(*quantity.rejected, _not_positive(values, quantity)))
        values = values[values > 0]
    changes = {"name": f"{indicator.name}, in logs", "unit": "percent", "logged": False}
    values = percent_log(values, quantity, setting)
    return replace(quantity, indicator=indicator.model_copy(update=changes), values=values)
