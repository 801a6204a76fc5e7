"""Series that never move, stand still for years, or jump far beyond their usual changes."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from data_sources.frequency import Frequency
from estimation.arrays import Floats
from runs.inputs.check.holes import spells
from runs.inputs.periods import NOUNS, named_period, period_span, some_periods

# Rounding leaves a trace of variation in, say, the growth rate of a steadily growing series.
_ROUNDING = 1e-10
_FLAT_YEARS = 2
_USUAL = 0.8  # A series' usual change is this quantile of the sizes of its changes.
# In weekly spreads 2008 reaches 23 times the usual change. The catalogue's series are known to be
# real, and among them oil in 2020 and an accounting change in loans reach about 30.
EXTREME, EXTREME_IN_CATALOGUE = 25, 50
_FEWEST_CHANGES = 10


def is_constant(values: Floats) -> bool:
    return len(values) > 1 and bool(np.ptp(values) <= _ROUNDING * np.abs(values).max())


def _moves(values: Floats) -> np.ndarray:
    return np.asarray(np.abs(np.diff(values)) > _ROUNDING * np.abs(values[1:]))


def flat_stretches(values: Floats, dates: pd.Index, frequency: Frequency) -> Iterator[str]:
    still = spells(~_moves(values))
    for start, stop in still[still[:, 1] - still[:, 0] >= _FLAT_YEARS * frequency.per_year]:
        span = period_span(dates[start], dates[stop], frequency)
        yield f"does not move in the {stop - start + 1} {NOUNS[frequency]}s from {span}"


def extreme_moves(
    values: Floats, dates: pd.Index, frequency: Frequency, limit: float
) -> Iterator[str]:
    moves = _moves(values)
    if moves.sum() < _FEWEST_CHANGES:
        return
    # A change across a hole or the pandemic is spread over the periods that it took.
    days = np.diff(dates.to_numpy()) / np.timedelta64(1, "D")
    sizes = np.abs(np.diff(values)) / np.maximum(np.round(days * frequency.per_year / 365), 1)
    times = sizes / np.sort(sizes[moves])[int(_USUAL * moves.sum())]
    if (extreme := times > limit).any():
        when, most = some_periods(dates[1:][extreme], frequency), f"{times.max():,.0f} times"
        if extreme.sum() <= 3:
            yield f"jumps in {when}, by {most} its usual change"
        else:
            worst = named_period(dates[1 + int(times.argmax())], frequency)
            yield f"jumps in {when}, most in {worst}, by {most} its usual change"
