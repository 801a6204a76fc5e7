"""The quarters that the STFM covers, and the transition variable that covers them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from data_sources.catalogue.formulas import Available
from data_sources.catalogue.indicators import (
    Quantity,
    read_stand_ins,
)
from data_sources.frequency import Frequency, calendar
from estimation.errors import InputError
from estimation.stfm.spec import StfmSpec
from runs.findings.wording import in_sentence, period_name
from runs.inputs.macro import (
    percent_log,
    read_required,
    sample_dates,
    sample_edges,
    with_asked_log,
)
from runs.inputs.periods import period_span

_QUARTERLY = Frequency.QUARTERLY
_SPARE_QUARTERS = 24  # beyond one for each coefficient of a factor's equation
_TWENTY_YEARS = 80


def stationary(quantity: Quantity, quarters: pd.DatetimeIndex | None, setting: str) -> Quantity:
    """Take the logs and differences that the indicator asks for, on what `quarters` need."""
    indicator, values = quantity.indicator, quantity.values
    if quarters is not None:
        first = quarters[0] - pd.DateOffset(months=3 * indicator.differences)
        values = values[first : quarters[-1]]
        if indicator.logged and len(values):
            values = percent_log(values, quantity, setting)
    if len(values):
        values = values.reindex(calendar(values.index[0], values.index[-1], _QUARTERLY))
    for _ in range(indicator.differences):
        values = values.diff()
    return replace(quantity, values=values.dropna())


def _needed_quarters(spec: StfmSpec) -> int:
    return spec.lags * (2 * spec.factors + 1) + _SPARE_QUARTERS


def _check_length(spec: StfmSpec, quarters: pd.DatetimeIndex) -> None:
    if len(quarters) < (needed := _needed_quarters(spec)):
        raise InputError(
            f"The sample from {period_span(quarters[0], quarters[-1], _QUARTERLY)} has "
            f"{len(quarters)} quarters, and so many factors and lags need {needed}. Use fewer of "
            "either, or a longer sample.",
            "start",
        )


def _quarters(
    spec: StfmSpec, transition: Quantity, leading: Sequence[Quantity]
) -> pd.DatetimeIndex:
    quarters = sample_dates(spec, [transition, *leading], {transition: "the transition variable "})
    if spec.usual_start and not spec.start:
        later = quarters[quarters >= pd.Period(spec.usual_start, "Q").start_time]
        if len(later) >= max(_TWENTY_YEARS, _needed_quarters(spec)):
            return later
    _check_length(spec, quarters)
    return quarters


def choose_sample(
    spec: StfmSpec, available: Available, levels: Sequence[Quantity], notes: list[str]
) -> tuple[Quantity, pd.DatetimeIndex]:
    """Choose the transition variable and the quarters. A stand-in serves if the sample needs it."""
    read = read_required(spec.transition, "transition", available, sample_edges(spec), _QUARTERLY)
    transition = with_asked_log(read, "transition")
    leading = [stationary(one, None, "leading") for one in levels]
    leading = [one for one in leading if len(one.values)]
    try:
        quarters = _quarters(spec, transition, leading)
    except InputError:
        for stand_in in read_stand_ins(spec.transition, _QUARTERLY, available):
            with suppress(InputError):
                stand_in = with_asked_log(stand_in, "transition")
                return stand_in, _quarters(spec, stand_in, leading)
        raise
    following = quarters[-1] + pd.DateOffset(years=1)
    stopped = quarters[-1] == transition.values.index[-1]
    if stopped and all(one.values.index[-1] >= following for one in leading):
        notes.append(
            f"The sample ends in {period_name(quarters[-1], 'quarter')}, with the data on "
            f"{in_sentence(transition.name)}. Import newer ones to bring it up to date."
        )
    return transition, quarters
