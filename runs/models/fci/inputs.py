"""The weekly index's inputs: each indicator at its own frequency, on its period's last Friday."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np
import pandas as pd

from data_sources.catalogue.formulas import Available, MissingSeriesError, absent_series, evaluate
from data_sources.catalogue.indicators import Quantity, find_indicator, read_finest
from data_sources.economies import Economy, is_published_index
from data_sources.frequency import Frequency, period_dates
from data_sources.series import Series
from estimation.errors import InputError
from estimation.fci.spec import FciSpec
from estimation.model import Inputs
from runs.inputs.check.data_check import DataCheck
from runs.inputs.check.shape import is_constant
from runs.inputs.economy import economy_of, foreign_names
from runs.inputs.length import long_enough
from runs.inputs.macro import (
    completed,
    pandemic_months,
    read_required,
    with_asked_log,
    with_sample,
)
from runs.inputs.resolved import (
    Resolved,
    blamed_on,
    describe_series,
    describe_sources,
    describe_variables,
    note_left_out,
    stored_quantities,
    without_repeats,
)
from runs.models.fci.copies import counted_once, note_copies

_FEWEST_VALUES = 12
_FEWEST_WEEKS = 156
_FEWEST_USUAL_YEARS = 5
_MONTHS_CARRIED = 6  # macro data come out later than financial data
_PERIOD_ENDS = {
    Frequency.MONTHLY: pd.offsets.MonthEnd(0),
    Frequency.QUARTERLY: pd.offsets.QuarterEnd(0),
}


def _friday_up_to(dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
    return period_dates(dates - pd.Timedelta(days=6), Frequency.WEEKLY)


def _on_fridays(quantity: Quantity, first: date | None = None) -> pd.Series:
    """Date each value by its period's last Friday. Drop periods that began before `first`.

    The weekly factor would cover only part of such a period.
    """
    values, dates = quantity.values, pd.DatetimeIndex(quantity.values.index)
    if quantity.frequency is Frequency.WEEKLY:
        return values
    whole = _friday_up_to(dates + pd.Timedelta(days=6)) >= pd.Timestamp(first or dates.min())
    return values.set_axis(_friday_up_to(dates + _PERIOD_ENDS[quantity.frequency]))[whole]


def _refuse_published(spec: FciSpec, available: Available) -> None:
    """Judge each indicator by the series that it is made from, whether or not they are stored."""
    for key in spec.indicators:
        with blamed_on("indicators"):
            sources = find_indicator(key, available).sources
        formulas = (one.formula for one in sources if not one.stand_in)
        ids = (one for formula in formulas for one in absent_series(formula, Frequency.WEEKLY, {}))
        if found := next(filter(is_published_index, ids), None):
            raise InputError(
                f"{key} is {'' if key == found else f'made from {found}, '}a published stress "
                "index, which this one is compared with and never built from. Remove it.",
                "indicators",
            )


def _too_few(count: int) -> InputError:
    return InputError(
        f"{count or 'None'} of the indicators can be used in this sample, and the index needs two. "
        "Add indicators, import their series or change the sample.",
        "indicators",
    )


def _spans(quantities: list[Quantity]) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex]:
    """Give the indicators' first weeks and their last weeks, each in order of time."""
    spans = np.array([_on_fridays(one).index[[0, -1]] for one in quantities if len(one.values)])
    if len(spans) < 2:
        raise _too_few(len(spans))
    firsts, lasts = (pd.DatetimeIndex(np.sort(column)) for column in spans.T)
    return firsts, lasts


def _last_day(spec: FciSpec, lasts: pd.DatetimeIndex) -> pd.Timestamp:
    return pd.Timestamp(spec.end or lasts[-1 - len(lasts) * spec.last_percent // 100])


def _sample_weeks(spec: FciSpec, quantities: list[Quantity]) -> pd.DatetimeIndex:
    """Give the sample's weeks.

    By default they run from when a tenth of the indicators have begun until few are left.
    """
    firsts, lasts = _spans(quantities)
    start, end = pd.Timestamp(spec.start or firsts[len(firsts) // 10]), _last_day(spec, lasts)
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


def _candidates(spec: FciSpec, available: Available, notes: list[str]) -> list[Quantity]:
    read = partial(read_finest, available=available, first=spec.start, last=spec.end)
    stored = stored_quantities(spec.indicators, read, "indicators", notes)
    return [with_asked_log(one, "indicators") for one in stored]


def _with_start(
    spec: FciSpec, available: Available, notes: list[str]
) -> tuple[FciSpec, list[Quantity]]:
    """Settle the start and read the indicators together, as their sources depend on the start."""
    if spec.start or not spec.usual_start:
        return spec, _candidates(spec, available, notes)
    usual, usual_notes = spec.model_copy(update={"start": spec.usual_start}), list[str]()
    candidates = _candidates(usual, available, usual_notes)
    firsts, lasts = _spans(candidates)
    start = pd.Timestamp(spec.usual_start)
    if start + pd.DateOffset(years=_FEWEST_USUAL_YEARS) <= _last_day(spec, lasts):
        notes += usual_notes
        return usual if firsts[0] <= start else spec, candidates
    notes.append(f"The sample ends too early to start in {start:%B %Y}, so it starts before that.")
    if spec.early_start and firsts[0] <= pd.Timestamp(spec.early_start):
        spec = spec.model_copy(update={"start": spec.early_start})
    return spec, _candidates(spec, available, notes)


def _usable(
    spec: FciSpec, quantities: list[Quantity], weeks: pd.DatetimeIndex, notes: list[str]
) -> dict[Quantity, pd.Series]:
    observed = [one for one in quantities if len(one.values)]
    columns = {one: _on_fridays(one, weeks[0].date()).reindex(weeks) for one in observed}
    enough = [one for one in observed if columns[one].count() >= _FEWEST_VALUES]
    short = [one for one in quantities if one not in enough]
    flat = [one for one in enough if is_constant(columns[one].dropna().to_numpy())]
    why = f"with fewer than {_FEWEST_VALUES} values in the sample"
    note_left_out(notes, why, [one.name for one in short])
    note_left_out(notes, "as constant in the sample", [one.name for one in flat])
    kept = without_repeats([one for one in enough if one not in flat], notes)
    if len(kept) < 2:
        raise _too_few(len(kept))
    columns = {one: columns[one] for one in kept}
    columns = long_enough(columns, Frequency.WEEKLY, spec.fewest_years, notes)
    if spec.count_copies_once:
        return counted_once(columns, _FEWEST_VALUES, notes)
    note_copies(columns, notes)
    return columns


def _adjustment(
    spec: FciSpec, quantities: list[Quantity], weekly: DataCheck
) -> dict[str, pd.DataFrame]:
    """Give each week its month's macro values, with a straight line across the pandemic."""
    weeks, notes = weekly.dates, weekly.notes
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
    check = replace(weekly, dates=months)  # It adds to the same notes and flaws.
    macro = pd.DataFrame({one.indicator.key: check.complete(one, "adjusted") for one in quantities})
    for one in quantities:
        check.examine(one, macro[one.indicator.key].mask(set_aside), "adjusted")
    macro = macro[~set_aside].reindex(months).interpolate(limit_direction="both")
    by_month = {"macro": macro, "set_aside": set_aside.to_frame("set_aside").astype(float)}
    return {name: frame.reindex(month_of_week).set_axis(weeks) for name, frame in by_month.items()}


def _benchmark(
    economy: Economy, available: Available, weeks: pd.DatetimeIndex
) -> tuple[pd.Series, list[Series]]:
    """An added economy's may be monthly, as the CLIFS is. Each week then has its month's value."""
    for frequency in (Frequency.WEEKLY, *([Frequency.MONTHLY] if economy.series else [])):
        with suppress(MissingSeriesError):
            values, used = evaluate(repr(economy.benchmark), frequency, available)
            return values.reindex(period_dates(weeks, frequency)).set_axis(weeks), used
    return pd.Series(np.nan, weeks), []


def resolve(spec: FciSpec, available: Available) -> Resolved:
    notes: list[str] = []
    _refuse_published(spec, available)
    spec, candidates = _with_start(spec, available, notes)
    weeks = _sample_weeks(spec, candidates)
    spec = with_sample(spec, weeks)
    check = DataCheck(weeks, available, notes)
    check.admit(candidates, "indicators", optional=True)
    columns = _usable(spec, candidates, weeks, notes)
    for one, values in columns.items():
        check.examine(one, values, "indicators", unbalanced=True)
    quantities = list(columns)
    economy = economy_of(describe_variables(quantities))
    benchmark, published = _benchmark(economy, available, weeks)
    frames = {
        "indicators": pd.DataFrame({one.indicator.key: values for one, values in columns.items()}),
        "benchmark": benchmark.to_frame(economy.benchmark),
    }
    macro = [read_required(k, "adjusted", available) for k in economy.adjustment if spec.adjusted]
    if macro := completed(spec, macro, "adjusted"):
        if foreign_names(describe_variables(quantities)):
            notes.append(f"The index is adjusted for {economy.its('production and prices')}.")
        frames |= _adjustment(spec, macro, check)
        counts = frames["indicators"][frames["set_aside"]["set_aside"] == 0].count()
        if counts.min() < _FEWEST_VALUES:
            raise InputError(
                f"{quantities[int(counts.to_numpy().argmin())].name} has too few values outside "
                "the pandemic window to be adjusted. Shorten the window, or remove the indicator.",
                "pandemic_start",
            )
    used = [*quantities, *macro]
    inputs = Inputs(frames, describe_variables(used))
    return Resolved(
        spec, inputs, describe_sources(used), notes, describe_series(published), check.flaws
    )
