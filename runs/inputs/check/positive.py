"""Values that a log or a growth rate cannot take."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from data_sources.catalogue.formulas import Rejected
from data_sources.catalogue.indicators import Quantity
from data_sources.frequency import Frequency
from estimation.errors import InputError
from runs.inputs.periods import named_period, some_periods

_RARE = 0.05  # A series with more such values than this share is not meant to be positive.


def described(rejected: Rejected) -> str:
    values, frequency = rejected.values, rejected.frequency
    on = "on" if frequency is Frequency.DAILY else "in"
    first = f"is {values.iloc[0]:g} {on} {named_period(values.index[0], frequency)}"
    if len(values) == 1:
        return first
    return f"{first}, and also not positive {on} {some_periods(values.index[1:], frequency)}"


def refusal(rejected: Rejected, setting: str) -> InputError:
    """Word the error. Only a growth rate looks back, so any other transformation is a log."""
    fault, other = f"{rejected.subject} is taken in logs, but", "level(NAME) to use it as it is"
    if rejected.reach:
        fault = f"A growth rate needs positive values, but {rejected.subject}"
        other = "change(NAME) to use its changes"
    these, them = ("those values", "them") if len(rejected.values) > 1 else ("that value", "it")
    return InputError(
        f"{fault} {described(rejected)}. Correct {these}, choose a sample that avoids {them}, or "
        f"write {other}.",
        setting,
    )


def rejected_within(quantity: Quantity, first: pd.Timestamp, last: pd.Timestamp) -> list[Rejected]:
    """Keep the rejected values that spoil a period from `first` to `last`."""
    found = []
    for one in quantity.rejected:
        back = pd.DateOffset(months=12 * one.reach // one.frequency.per_year)
        if one.frequency is Frequency.WEEKLY:
            back = pd.DateOffset(weeks=one.reach)
        start = first if one.frequency is Frequency.WEEKLY else first.replace(day=1)
        if len(values := one.values[start - back : last]):
            found.append(replace(one, values=values))
    return found


def refuse_if_nothing_is_left(quantity: Quantity, setting: str) -> None:
    if quantity.values.empty and quantity.rejected:
        raise refusal(quantity.rejected[0], setting)


def averaged_in(quantity: Quantity, first: pd.Timestamp, last: pd.Timestamp) -> Iterator[Rejected]:
    """Find stray values that a log cannot take, where an average with others hides them."""
    indicator, series = quantity.indicator, quantity.series[0]
    asked = indicator.logged or indicator.transformation in ("log", "growth", "annual_growth")
    if asked and series.frequency in quantity.frequency.or_finer()[1:]:
        bad = series.values.to_numpy() <= 0
        if 0 < bad.mean() < _RARE and len(values := series.values[bad][first:last]):
            yield Rejected(series.id, values, series.frequency)
