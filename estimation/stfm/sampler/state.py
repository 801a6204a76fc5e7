"""The arrays that the kernels work on: T quarters, N standardised series, r factors and p lags.

The first r series identify the factors: series i loads with 1 on factor i and 0 on later ones.
"""

from typing import NamedTuple

import numpy as np

from estimation.arrays import Floats, Integers

TRIED, ACCEPTED, FAILED = range(3)
FACTORS, ROTATION, JUMP, COEFFICIENTS, TRANSITION = range(5)
STEP_NAMES = (
    "Factors",
    "Rotation",
    "Jump between modes",
    "Stationary coefficients",
    "Speed and threshold",
)
SPEED, THRESHOLD = range(2)


class Data(NamedTuple):
    panel: Floats  # (N, T) with 0 where missing
    squares: Floats  # (N,) each series' sum of squares
    pattern: Integers  # (N,) its row of `observed`
    observed: Floats  # (pattern, T) 1 or 0. Series with the same gaps share their sums
    signal: Floats  # (T - p,) the transition variable, a quarter earlier
    lags: int


class Priors(NamedTuple):
    coefficient_precision: Floats  # (r p,) 0 under the flat prior
    loading_precision: float  # times the noise's
    noise_degrees: float
    noise_sum_of_squares: float
    speed_shape: float
    speed_rate: float
    threshold_mean: float
    threshold_sd: float
    threshold_lower: float
    threshold_upper: float
    initial_precision: float  # of the first p quarters' factors


class State(NamedTuple):
    factors: Floats  # (r, T)
    loadings: Floats  # (N, r)
    noise_variance: Floats  # (N,)
    coefficients: Floats  # (calm or stress, r, r p)
    transition: Floats  # speed and threshold


class Work(NamedTuple):
    weight: Floats  # (T - p,)
    residuals: Floats  # (r, T - p)
    regressors: Floats  # (2 r p, T - p) the lags, times each regime's weight
    gaps: Floats  # (2, T - p)
    band: Floats  # (T r, r (p + 1))
    path: Floats  # (T r,)
    projected: Floats  # (r, T)
    by_pattern: Floats  # (pattern, r, r)
    counts: Floats  # (pattern,)
    moments: Floats  # (r + 2, r + 1, r + 1)
    small: Floats  # (2, r + 1, r + 1)
    filter: Floats  # (r, r p) the coefficients at one weight, oldest lag first
    normal: Floats  # (2 r p, 2 r p)
    vectors: Floats  # (3, 2 r p)
    powers: Floats  # (2, r p, r p)
    tally: Floats  # (step, outcome)


def new_state(data: Data, factors: int) -> State:
    count, dates = data.panel.shape
    return State(
        factors=np.zeros((factors, dates)),
        loadings=np.eye(count, factors),
        noise_variance=np.ones(count),
        coefficients=np.zeros((2, factors, factors * data.lags)),
        transition=np.ones(2),
    )


def new_work(data: Data, factors: int) -> Work:
    (patterns, dates), rows, r = data.observed.shape, data.signal.size, factors
    size = r * data.lags
    return Work(
        weight=np.zeros(rows),
        residuals=np.zeros((r, rows)),
        regressors=np.zeros((2 * size, rows)),
        gaps=np.zeros((2, rows)),
        band=np.zeros((dates * r, r + size)),
        path=np.zeros(dates * r),
        projected=np.zeros((r, dates)),
        by_pattern=np.zeros((patterns, r, r)),
        counts=data.observed.sum(axis=1),
        moments=np.zeros((r + 2, r + 1, r + 1)),
        small=np.zeros((2, r + 1, r + 1)),
        filter=np.zeros((r, size)),
        normal=np.zeros((2 * size, 2 * size)),
        vectors=np.zeros((3, 2 * size)),
        powers=np.zeros((2, size, size)),
        tally=np.zeros((len(STEP_NAMES), 3)),
    )
