"""The arrays that the kernels work on: T quarters, N standardised series, r factors and p lags.

The first r series identify the factors: series i loads with 1 on factor i and 0 on later ones.
"""

from typing import Annotated, NamedTuple

import numpy as np

from estimation.arrays import Floats, Integers, allocate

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
    loading_precision: float  # as a multiple of the noise's precision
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
    weight: Annotated[Floats, "T-p"]
    residuals: Annotated[Floats, "r", "T-p"]
    regressors: Annotated[Floats, "2rp", "T-p"]  # the lags, times each regime's weight
    gaps: Annotated[Floats, 2, "T-p"]
    band: Annotated[Floats, "Tr", "r+rp"]  # the precision of all quarters' factors
    path: Annotated[Floats, "Tr"]
    projected: Annotated[Floats, "r", "T"]
    by_pattern: Annotated[Floats, "pattern", "r", "r"]
    counts: Annotated[Floats, "pattern"]  # numbers of observed quarters
    moments: Annotated[Floats, "r+2", "r+1", "r+1"]
    small: Annotated[Floats, 2, "r+1", "r+1"]
    filter: Annotated[Floats, "r", "rp"]  # the coefficients at one weight, oldest lag first
    normal: Annotated[Floats, "2rp", "2rp"]
    vectors: Annotated[Floats, 3, "2rp"]
    powers: Annotated[Floats, 2, "rp", "rp"]
    tally: Annotated[Floats, "step", 3]


class Sampler(NamedTuple):
    data: Data
    priors: Priors
    state: State
    work: Work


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
    (patterns, dates), r, lagged = data.observed.shape, factors, factors * data.lags
    sizes = {"T": dates, "T-p": data.signal.size, "Tr": dates * r, "pattern": patterns}
    sizes |= {"r": r, "r+1": r + 1, "r+2": r + 2, "step": len(STEP_NAMES)}
    sizes |= {"rp": lagged, "2rp": 2 * lagged, "r+rp": r + lagged}
    return allocate(Work, sizes, counts=data.observed.sum(axis=1))
