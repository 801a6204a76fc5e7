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

WEEK, MONTH_MEAN, MONTH_SUM, QUARTER_SUM = range(4)
LOADED_STATES = 4
# Of each of the p values before the sample, for innovations of about unit variance. It is fixed,
# so that the M step is exact.
INITIAL_VARIANCE = 100.0


class Panel(NamedTuple):
    """Observations end to end, an indicator after another."""

    week: Integers
    value: Floats
    scale: Floats  # s
    weight: Floats  # the power to which the observation's density is raised
    offsets: Integers  # (N + 1,) where each indicator's observations start
    state: Integers  # (N,) the one that it loads on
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
) -> Panel:
    """From (N, T) values with NaN where missing, and each one's frequency and whether it is a sum.

    `weighted` counts an observation once for each week that it covers.
    """
    span, state = (
        calendar_spans(fridays),
        np.array([loaded_state(*kind) for kind in kinds], np.int64),
    )
    series, week = np.nonzero(~np.isnan(values))
    covered = span[state[series], week].astype(float)
    averages_quarter = np.array([kind == ("quarterly", False) for kind in kinds])[series]
    return Panel(
        week=week.astype(np.int64),
        value=values[series, week],
        scale=np.where(averages_quarter, 1 / covered, 1.0),
        weight=covered if weighted else np.ones(len(week)),
        offsets=np.searchsorted(series, np.arange(len(values) + 1)).astype(np.int64),
        state=state,
        span=span,
    )


def spread_over_weeks(panel: Panel) -> Floats:
    """(N, T) with each observation repeated on the weeks that it covers."""
    spread = np.full((len(panel.state), panel.span.shape[1]), np.nan)
    series = np.repeat(np.arange(len(panel.state)), np.diff(panel.offsets))
    covered = panel.span[panel.state[series], panel.week]
    for back in range(covered.max()):
        reaches = covered > back
        spread[series[reaches], panel.week[reaches] - back] = panel.value[reaches]
    return spread
