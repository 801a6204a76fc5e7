"""What the kernels see: plain arrays in standardised units.

Sizes: T dates, of which the first p only supply lags and the other R = T - p have equations;
m macro variables; n = m + 1 equations with the factor last; k = 1 + n p regressors, the constant
and then each lag of all n variables; N financial indicators. Regime 0 is calm and 1 is stress.
Time is the last axis, so that loops over it vectorise.
"""

import math
from typing import NamedTuple

import numpy as np

from estimation.arrays import Flags, Floats, Integers

# The slots of State.regime_parameters, after which come the two covariance matrices.
LOG_SPEED, LOGIT_THRESHOLD, COVARIANCES = 0, 1, 2

# The Metropolis steps, as rows of Tuning.tally and slots of Tuning.step_size.
TRAJECTORY, SHIFT, RESCALE, RIDGE, PERSISTENCE, COEFFICIENTS = range(6)
STEP_NAMES = (
    "Factor, transition and covariances",
    "Factor's level",
    "Factor's scale",
    "All together, along the slowest direction",
    "Noise persistence",
    "VAR coefficients",
)
STEP_COUNT = len(STEP_NAMES)
# The columns of Tuning.tally. A step has failed when its arithmetic broke down.
TRIED, ACCEPTED, FAILED = range(3)


class Data(NamedTuple):
    macro: Floats  # (m, T)
    macro_used: Floats  # (R,) 0 where the macro equations are dropped, else 1
    present: Floats  # (N, T) 1 where an indicator enters the likelihood
    hole: Flags  # (N, T) present but not observed, so drawn; with AR(1) errors only
    span: Integers  # (N, 2) each indicator's first and last date
    anchor: int
    lags: int
    autocorrelated: bool


class Priors(NamedTuple):
    coefficient_mean: Floats  # (n, k), the same in both regimes
    coefficient_precision: Floats  # (n, k)
    coefficient_free: Flags  # (n, k) False where the restricted model has a zero
    covariance_degrees: float  # Ω ~ inverse Wishart(degrees, scale I)
    covariance_scale: float
    speed_shape: float  # γ ~ Gamma(shape, rate)
    speed_rate: float
    threshold_lower: float  # c ~ uniform; equal bounds fix it
    threshold_upper: float
    loading_variance: float
    inclusion_log_odds: float
    noise_degrees: Floats  # (N,) σ² ~ inverse gamma(degrees / 2, sum_of_squares / 2)
    noise_sum_of_squares: Floats
    persistence_variance: float  # ρ ~ normal around 0, within (-1, 1)
    initial_variance: float  # of each of the first p factor values


class State(NamedTuple):
    vector: Floats  # the next five fields end to end; they are views of it
    factor: Floats  # (T,)
    # log γ, the logit of c within its bounds, and each regime's Cholesky factor of Ω by rows,
    # with the diagonal in logs.
    regime_parameters: Floats
    coefficients: Floats  # (2, n, k)
    loadings: Floats  # (N,) λβ, so exactly 0 for an excluded indicator
    noise_sd: Floats  # (N,) σ
    inclusion: Floats  # (N,) P(λ = 1 | the rest) at the last draw
    persistence: Floats  # (N,)
    panel: Floats  # (N, T) the indicators with holes drawn, and 0 where not present


class Tuning(NamedTuple):
    """Proposal settings. Warm-up learns them; afterwards only the tally changes."""

    moves: Integers  # those of each sweep, TRAJECTORY first since it needs a current Fit
    leapfrog_steps: int
    step_size: Floats
    # The VAR's typical log likelihood of the factor, -f'Mf/2 + h'f, with M banded (T, p + 1).
    factor_mass: Floats
    factor_shift: Floats
    regime_mass_root: Floats  # Cholesky factor of the typical curvature in the regime parameters
    ridge_knots: Floats  # ascending values of the ridge's driver
    ridge: Floats  # the change in State.vector, its factor whitened, from each knot to the next
    tally: Floats


class Fit(NamedTuple):
    """The VAR evaluated at one state, and the gradient of the log posterior there."""

    transition: Floats  # (2,) γ and c
    roots: Floats  # (2, n, n)
    covariance: Floats  # (2, n, n)
    regressors: Floats  # (k, R)
    outcomes: Floats  # (n, R)
    weight: Floats  # (R,)
    regime_gap: Floats  # (n, R) the stress regime's prediction less the calm one's
    residuals: Floats  # (n, R)
    precision: Floats  # (n, n, R) the lower triangle of Ωₜ⁻¹, with zeros for dropped equations
    scores: Floats  # (n, R) Ωₜ⁻¹εₜ
    gradient: Floats  # by the factor, then by the regime parameters


class Scratch(NamedTuple):
    """Working space, so that a sweep allocates nothing."""

    rows: Floats  # (2, R)
    series: Floats  # (2, T)
    squares: Floats  # (3, n, n)
    design: Floats  # (2k + 1, R) and then zeros, up to a length that vector loops divide
    coefficient_precision: Floats  # (2nk, 2nk)
    coefficient_vector: Floats
    measurement_band: Floats  # (2, T) diagonals of the indicators' precision for the factor
    measurement_shift: Floats  # (T,) and its product with their estimate of the factor
    mass_root: Floats  # (T, p + 1)
    momentum: Floats  # the factor's, then the regime parameters'
    velocity: Floats
    saved: Floats  # State.vector before a proposal
    step: Floats  # a change in it


def regime_parameter_count(equations: int) -> int:
    return COVARIANCES + equations * (equations + 1)


def new_state(data: Data, panel: Floats) -> State:
    """All zeros, but for the indicators."""
    n, (indicators, dates) = data.macro.shape[0] + 1, panel.shape
    sizes = [dates, regime_parameter_count(n), 2 * n * (1 + n * data.lags), indicators, indicators]
    vector = np.zeros(sum(sizes))
    factor, regime_parameters, coefficients, loadings, noise = np.split(
        vector, np.cumsum(sizes[:-1])
    )
    return State(
        vector=vector,
        factor=factor,
        regime_parameters=regime_parameters,
        coefficients=coefficients.reshape(2, n, -1),
        loadings=loadings,
        noise_sd=noise,
        inclusion=np.ones(indicators),
        persistence=np.zeros(indicators),
        panel=np.array(np.nan_to_num(panel), order="C"),
    )


def new_fit(data: Data) -> Fit:
    n, dates = data.macro.shape[0] + 1, data.macro.shape[1]
    rows = dates - data.lags
    return Fit(
        transition=np.zeros(2),
        roots=np.zeros((2, n, n)),
        covariance=np.zeros((2, n, n)),
        regressors=np.ones((1 + n * data.lags, rows)),
        outcomes=np.zeros((n, rows)),
        weight=np.zeros(rows),
        regime_gap=np.zeros((n, rows)),
        residuals=np.zeros((n, rows)),
        precision=np.zeros((n, n, rows)),
        scores=np.zeros((n, rows)),
        gradient=np.zeros(dates + regime_parameter_count(n)),
    )


def new_scratch(data: Data) -> Scratch:
    n, dates = data.macro.shape[0] + 1, data.macro.shape[1]
    k, regime_size = 1 + n * data.lags, regime_parameter_count(n)
    vector_size = dates + regime_size + 2 * n * k + 2 * data.present.shape[0]
    return Scratch(
        rows=np.zeros((2, dates - data.lags)),
        series=np.zeros((2, dates)),
        squares=np.zeros((3, n, n)),
        design=np.zeros((2 * k + 1, 32 * math.ceil((dates - data.lags) / 32))),
        coefficient_precision=np.zeros((2 * n * k, 2 * n * k)),
        coefficient_vector=np.zeros(2 * n * k),
        measurement_band=np.zeros((2, dates)),
        measurement_shift=np.zeros(dates),
        mass_root=np.zeros((dates, data.lags + 1)),
        momentum=np.zeros(dates + regime_size),
        velocity=np.zeros(dates + regime_size),
        saved=np.zeros(vector_size),
        step=np.zeros(vector_size),
    )
