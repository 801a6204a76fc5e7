"""The weekly index's inputs: each indicator at its own frequency, on its period's last Friday."""

from datetime import date
from functools import partial

import numpy as np
import pandas as pd

from data_sources.catalogue.formulas import Available, MissingSeriesError, evaluate
from data_sources.catalogue.indicators import Quantity, read_finest
from data_sources.frequency import Frequency
from estimation.errors import InputError
from estimation.fci.spec import FciSpec
from estimation.model import Inputs
from runs.inputs.economy import economy_of, foreign_names
from runs.inputs.macro import (
    completed,
    fill_gaps,
    is_constant,
    pandemic_months,
    read_required,
    with_asked_log,
    with_sample,
)
from runs.inputs.resolved import (
    Resolved,
    describe_series,
    describe_sources,
    describe_variables,
    note_left_out,
    stored_quantities,
    without_repeats,
)

_FEWEST_VALUES = 12
_FEWEST_WEEKS = 156
_MONTHS_CARRIED = 6  # macro data come out later than financial data
_PERIOD_ENDS = {
    Frequency.MONTHLY: pd.offsets.MonthEnd(0),
    Frequency.QUARTERLY: pd.offsets.QuarterEnd(0),
}


def _friday_up_to(dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
    return dates - pd.to_timedelta((dates.day_of_week - 4) % 7, "D")


def _on_fridays(quantity: Quantity, first: date | None = None) -> pd.Series:
    """Date each value by its period's last Friday. Drop periods that began before `first`.

    The weekly factor would cover only part of such a period.
    """
    values, dates = quantity.values, pd.DatetimeIndex(quantity.values.index)
    if quantity.frequency is Frequency.WEEKLY:
        return values
    whole = _friday_up_to(dates + pd.Timedelta(days=6)) >= pd.Timestamp(first or dates.min())
    return values.set_axis(_friday_up_to(dates + _PERIOD_ENDS[quantity.frequency]))[whole]


def _too_few(count: int) -> InputError:
    return InputError(
        f"{count or 'None'} of the indicators can be used in this sample, and the index needs two. "
        "Add indicators, import their series or change the sample.",
        "indicators",
    )


def _sample_weeks(spec: FciSpec, quantities: list[Quantity]) -> pd.DatetimeIndex:
    """Give the sample's weeks.

    By default they run from when a tenth of the indicators have begun until only a tenth are left.
    """
    spans = np.array([_on_fridays(one).index[[0, -1]] for one in quantities if len(one.values)])
    if len(spans) < 2:
        raise _too_few(len(spans))
    firsts, lasts = (pd.DatetimeIndex(np.sort(column)) for column in spans.T)
    start = pd.Timestamp(spec.start or firsts[len(spans) // 10])
    end = pd.Timestamp(spec.end or lasts[-1 - len(spans) // 10])
    weeks = pd.date_range(start, end, freq="W-FRI", unit="s")
    if start < firsts[0] - pd.Timedelta(weeks=14):
        raise InputError(
            f"The sample cannot start in {start:%B %Y}: the first indicator begins in "
            f"{firsts[0]:%B %Y}. Choose a later start.",
            "start",
        )
    if len(weeks) and weeks[-1] > lasts[-1]:
        raise InputError(
            f"The sample cannot end on {end:%Y-%m-%d}: the last indicator stops on "
            f"{lasts[-1]:%Y-%m-%d}. Choose an earlier end, or import newer data.",
            "end",
        )
    if len(weeks) < (needed := max(_FEWEST_WEEKS, 6 * spec.lags)):
        raise InputError(
            f"The sample from {start:%B %Y} to {end:%B %Y} has {len(weeks)} weeks, and the index "
            f"needs {needed}. Choose an earlier start or a later end.",
            "start",
        )
    return weeks


def _usable(
    quantities: list[Quantity], weeks: pd.DatetimeIndex, notes: list[str]
) -> dict[Quantity, pd.Series]:
    observed = [one for one in quantities if len(one.values)]
    columns = {one: _on_fridays(one, weeks[0].date()).reindex(weeks) for one in observed}
    enough = [one for one in observed if columns[one].count() >= _FEWEST_VALUES]
    short = [one for one in quantities if one not in enough]
    flat = [one for one in enough if is_constant(columns[one])]
    why = f"with fewer than {_FEWEST_VALUES} values in the sample"
    note_left_out(notes, why, [one.name for one in short])
    note_left_out(notes, "as constant in the sample", [one.name for one in flat])
    kept = without_repeats([one for one in enough if one not in flat], notes)
    if len(kept) < 2:
        raise _too_few(len(kept))
    return {one: columns[one] for one in kept}


def _adjustment(
    spec: FciSpec, quantities: list[Quantity], weeks: pd.DatetimeIndex, notes: list[str]
) -> dict[str, pd.DataFrame]:
    """Give each week its month's macro values, with a straight line across the pandemic."""
    month_of_week = weeks.to_period("M").start_time.as_unit("s")
    months = month_of_week.unique()
    for quantity in quantities:
        first, last = quantity.values.index[[0, -1]]
        if months[0] < first or months[-1] > last + pd.DateOffset(months=_MONTHS_CARRIED):
            raise InputError(
                f"The adjustment needs {quantity.name}, which runs from {first:%B %Y} to "
                f"{last:%B %Y}. Shorten the sample, or import more data.",
                "adjusted",
            )
        if months[-1] > last:
            notes.append(f"{quantity.name} stops in {last:%B %Y}, and is held at that value.")
    set_aside = pandemic_months(spec, quantities, months, notes)
    macro = pd.DataFrame(
        {one.indicator.key: fill_gaps(one, months, notes, "adjusted") for one in quantities}
    )
    macro = macro[~set_aside].reindex(months).interpolate(limit_direction="both")
    by_month = {"macro": macro, "set_aside": set_aside.to_frame("set_aside").astype(float)}
    return {name: frame.reindex(month_of_week).set_axis(weeks) for name, frame in by_month.items()}


def resolve(spec: FciSpec, available: Available) -> Resolved:
    notes: list[str] = []
    read = partial(read_finest, available=available, first=spec.start, last=spec.end)
    candidates = [
        with_asked_log(one, "indicators")
        for one in stored_quantities(spec.indicators, read, "indicators", notes)
    ]
    weeks = _sample_weeks(spec, candidates)
    spec = with_sample(spec, weeks)
    columns = _usable(candidates, weeks, notes)
    quantities = list(columns)
    economy = economy_of(describe_variables(quantities))
    try:
        benchmark, published = evaluate(economy.benchmark, Frequency.WEEKLY, available)
    except MissingSeriesError:
        benchmark, published = pd.Series(dtype=float), []
    frames = {
        "indicators": pd.DataFrame({one.indicator.key: values for one, values in columns.items()}),
        "benchmark": benchmark.reindex(weeks).to_frame(economy.benchmark),
    }
    macro = [read_required(k, "adjusted", available) for k in economy.adjustment if spec.adjusted]
    if macro := completed(spec, macro, "adjusted"):
        if foreign_names(describe_variables(quantities)):
            notes.append(f"The index is adjusted for {economy.adjective} production and prices.")
        frames |= _adjustment(spec, macro, weeks, notes)
        counts = frames["indicators"][frames["set_aside"]["set_aside"] == 0].count()
        if counts.min() < _FEWEST_VALUES:
            raise InputError(
                f"{quantities[int(counts.to_numpy().argmin())].name} has too few values outside "
                "the pandemic window to be adjusted. Shorten the window, or remove the indicator.",
                "pandemic_start",
            )
    used = [*quantities, *macro]
    inputs = Inputs(frames, describe_variables(used))
    return Resolved(spec, inputs, describe_sources(used), notes, describe_series(published))
