"""Periods that have no value, or whose average lacks a part."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from data_sources.catalogue.indicators import Quantity
from data_sources.frequency import Frequency, calendar, period_dates
from data_sources.series import Series
from estimation.errors import InputError
from runs.inputs.periods import NOUNS, period_span, some_periods

_LONGEST_GAP = 2
_FEWEST_DAYS = 0.5  # of a period's usual days or weeks. Holidays take far less.


def spells(flags: NDArray[np.bool_]) -> NDArray[np.intp]:
    """Give a row for each run of true values, with its first place and the place after its last."""
    return np.flatnonzero(np.diff(np.concatenate([[False], flags, [False]]))).reshape(-1, 2)


def filled(
    quantity: Quantity, dates: pd.DatetimeIndex, setting: str
) -> tuple[pd.Series, list[str]]:
    """Give the variable's value on every date, and a sentence on each gap that was interpolated."""
    known, frequency, sentences = quantity.values, quantity.frequency, []
    values = known.reindex(calendar(known.index[0], known.index[-1], frequency))
    missing = values.isna().to_numpy()
    for start, stop in spells(missing | values.index.isin(quantity.bridged)):
        first, last = values.index[start], values.index[stop - 1]
        if last < dates[0] or first > dates[-1]:
            continue
        span = period_span(first, last, frequency)
        if missing[start:stop].sum() > _LONGEST_GAP:
            raise InputError(
                f"{quantity.name} has no value from {span}, and at most {_LONGEST_GAP} "
                f"{NOUNS[frequency]}s are interpolated. Import the missing values, or choose a "
                "sample that avoids them.",
                setting,
            )
        sentences.append(f"{quantity.name} has no value for {span}; it is interpolated.")
    return values.interpolate().reindex(dates), sentences


def left_empty(quantity: Quantity, first: pd.Timestamp, last: pd.Timestamp) -> Iterator[str]:
    """Describe the holes of a variable that a model can use with them."""
    known, frequency = quantity.values[first:last].index, quantity.frequency
    if len(known) and len(every := calendar(known[0], known[-1], frequency)) > len(known):
        when = some_periods(every[~every.isin(known)], frequency)
        yield f"{quantity.name} has no value for {when}; the model does without."


def _thin_periods(series: Series, frequency: Frequency) -> NDArray[np.datetime64]:
    """List the months or quarters inside a series that hold too few of its values.

    It avoids pandas, since a backtest asks this of every series in every month.
    """
    dates, step = series.values.index.to_numpy(), 12 // frequency.per_year
    first, last = dates[[0, -1]].astype("datetime64[M]").astype(int) // step
    starts = (step * np.arange(first + 1, last + 1)).astype("datetime64[M]").astype(dates.dtype)
    counts = np.diff(dates.searchsorted(starts))
    needed: float = series.frequency.per_year / frequency.per_year
    if len(counts) and series.frequency in Frequency.WEEKLY.or_finer():
        needed = _FEWEST_DAYS * np.sort(counts)[len(counts) // 2]
    return starts[:-1][counts < needed]


def partly_covered(quantity: Quantity, first: pd.Timestamp, last: pd.Timestamp) -> Iterator[str]:
    """Describe the averages that lack a month, or most of their days or weeks."""
    frequency = quantity.frequency
    if frequency is Frequency.WEEKLY:
        return
    for series in quantity.series:
        if series.frequency not in frequency.or_finer():
            continue
        if not len(found := _thin_periods(series, frequency)):
            continue
        thin = pd.DatetimeIndex(found)
        used = thin.isin(quantity.values.index) & ~thin.isin(quantity.bridged)
        if not len(thin := thin[used & (thin >= first) & (thin <= last)]):
            continue
        when = some_periods(thin, frequency)
        if series.frequency is frequency:
            yield f"{series.id} has no value for {when}, so {quantity.name} does without it."
        elif series.frequency is Frequency.MONTHLY:
            months = calendar(thin[0], thin[-1] + pd.DateOffset(months=2), series.frequency)
            months = months[period_dates(months, frequency).isin(thin)]
            lacking = some_periods(months[~months.isin(series.values.index)], series.frequency)
            yield f"{series.id} lacks {lacking}, so its average for {when} is of the other months."
        else:
            part = NOUNS[series.frequency]
            yield f"{series.id} lacks most {part}s of {when}, so its average is of the rest."
