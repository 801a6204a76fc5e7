"""The mixed-frequency panel as the kernels see it, and the model's parameters.

yᵢₜ = μᵢ + λᵢ sᵢₜ aₜ + N(0, σᵢ²),   fₜ = Σ φₗ fₜ₋ₗ + N(0, q)

aₜ is one of four loaded states: the factor, its mean over the month so far, or its sum over the
month or the quarter so far. A week belongs to the month of its Friday, and a slower indicator is
observed in its period's last week. s is 1, or 1 / weeks for a quarterly average.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from estimation.arrays import Floats, Integers
from estimation.fci.spec import FciSpec
from estimation.model import Inputs

WEEK, MONTH_MEAN, MONTH_SUM, QUARTER_SUM = range(4)
LOADED_STATES = 4
# Each of the p values before the sample has this variance, for innovations of about unit variance.
# It is fixed, so that the M step is exact.
INITIAL_VARIANCE = 100.0


class Observations(NamedTuple):
    """The first five arrays hold all observations end to end, one indicator after another."""

    indicator: Integers
    week: Integers
    value: Floats
    scale: Floats  # s in the equation above
    weight: Floats  # the power to which the observation's density is raised
    offsets: Integers  # (N + 1,) where each indicator's observations start
    state: Integers  # (N,) the state that each indicator loads on
    span: Integers  # (4, T) how many weeks each loaded state covers


class Parameters(NamedTuple):
    intercepts: Floats
    loadings: Floats
    noise_variance: Floats
    dynamics: Floats  # (p,) φ
    innovation_variance: Floats  # (1,) q


def calendar_spans(fridays: pd.DatetimeIndex) -> Integers:
    def so_far(period: str) -> Integers:
        counts = pd.Series(1, fridays).groupby(fridays.to_period(period)).cumsum()
        return np.asarray(counts, np.int64)

    return np.stack([np.ones(len(fridays), np.int64), so_far("M"), so_far("M"), so_far("Q")])


def loaded_state(frequency: str, summed: bool) -> int:
    if frequency == "monthly":
        return MONTH_SUM if summed else MONTH_MEAN
    return QUARTER_SUM if frequency == "quarterly" else WEEK


def build_panel(
    values: Floats, kinds: Sequence[tuple[str, bool]], fridays: pd.DatetimeIndex, weighted: bool
) -> Observations:
    """Arrange (N, T) values, given each indicator's frequency and whether it is a sum.

    NaN is missing. `weighted` counts an observation once for each week that it covers.
    """
    span = calendar_spans(fridays)
    state = np.array([loaded_state(*kind) for kind in kinds], np.int64)
    series, week = np.nonzero(~np.isnan(values))
    covered = span[state[series], week].astype(float)
    averages_quarter = np.array([kind == ("quarterly", False) for kind in kinds])[series]
    return Observations(
        indicator=series.astype(np.int64),
        week=week.astype(np.int64),
        value=values[series, week],
        scale=np.where(averages_quarter, 1 / covered, 1.0),
        weight=covered if weighted else np.ones(len(week)),
        offsets=np.searchsorted(series, np.arange(len(values) + 1)).astype(np.int64),
        state=state,
        span=span,
    )


def spread_over_weeks(panel: Observations) -> Floats:
    """Return (N, T) values with each observation repeated on the weeks that it covers."""
    spread = np.full((len(panel.state), panel.span.shape[1]), np.nan)
    covered = panel.span[panel.state[panel.indicator], panel.week]
    for back in range(covered.max()):
        reaches = covered > back
        spread[panel.indicator[reaches], panel.week[reaches] - back] = panel.value[reaches]
    return spread


def economic_residuals(values: Floats, macro: Floats, usual: Floats, span: Integers) -> Floats:
    """Return one indicator less its fit on (T, k) macro data, averaged over its own periods.

    `usual` is 0 in the weeks that must not shape the regression.
    """
    weeks = np.flatnonzero(~np.isnan(values))
    sums = np.vstack([np.zeros(macro.shape[1] + 1), np.cumsum(np.c_[macro, usual], axis=0)])
    means = (sums[weeks + 1] - sums[weeks + 1 - span[weeks]]) / span[weeks, None]
    design, counted = np.c_[np.ones(len(weeks)), means[:, :-1]], means[:, -1] == 1
    slopes = np.linalg.lstsq(design[counted], values[weeks][counted])[0]
    residuals = np.full_like(values, np.nan)
    residuals[weeks] = values[weeks] - design @ slopes
    return residuals


def indicator_kinds(inputs: Inputs) -> list[tuple[str, bool]]:
    about = [inputs.variables[key] for key in inputs.frames["indicators"].columns]
    return [(one.frequency, one.summed) for one in about]


def modelled_values(spec: FciSpec, inputs: Inputs) -> Floats:
    """Return (N, T) values in their own units, less what the economy explains if asked."""
    frame = inputs.frames["indicators"]
    values = frame.to_numpy().T.copy()
    if spec.adjusted:
        macro = inputs.frames["macro"].to_numpy()
        spans = calendar_spans(pd.DatetimeIndex(frame.index))
        usual = 1 - inputs.frames["set_aside"].to_numpy()[:, 0]
        for row, kind in zip(values, indicator_kinds(inputs), strict=True):
            row[:] = economic_residuals(row, macro, usual, spans[loaded_state(*kind)])
    return values


def standardised(values: Floats, like: Floats) -> Floats:
    """Standardise each row by the mean and standard deviation of that row of `like`."""
    mean, spread = np.nanmean(like, axis=1), np.nanstd(like, axis=1, ddof=1)
    return np.asarray((values - mean[:, None]) / spread[:, None])


def prepare_panel(spec: FciSpec, inputs: Inputs) -> Observations:
    values = modelled_values(spec, inputs)
    fridays = pd.DatetimeIndex(inputs.frames["indicators"].index)
    weighted = spec.estimator == "pooled"
    return build_panel(standardised(values, values), indicator_kinds(inputs), fridays, weighted)
