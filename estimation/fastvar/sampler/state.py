"""What the kernels see: plain arrays in standardised units.

Sizes: T dates, of which the first p only supply lags and the other R = T - p have equations;
m macro variables; n = m + 1 equations with the factor last; k = 1 + n p regressors, the constant
and then each lag of all n variables; N financial indicators. Regime 0 is calm and 1 is stress.
Time is the last axis, so that loops over it vectorise.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np

from estimation.arrays import Flags, Floats, Integers, allocate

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
    """Warm-up learns these settings of the proposals. Afterwards only the tally changes."""

    ridge_moves: int  # in each sweep
    moves_level: bool  # whether a sweep also shifts and rescales the factor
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
    """This is the VAR evaluated at one state, with the gradient of the log posterior there."""

    transition: Annotated[Floats, 2]  # γ and c
    roots: Annotated[Floats, 2, "n", "n"]  # each regime's Cholesky factor of Ω
    covariance: Annotated[Floats, 2, "n", "n"]
    regressors: Annotated[Floats, "k", "R"]
    outcomes: Annotated[Floats, "n", "R"]
    weight: Annotated[Floats, "R"]
    regime_gap: Annotated[Floats, "n", "R"]  # the stress regime's prediction less the calm one's
    residuals: Annotated[Floats, "n", "R"]
    precision: Annotated[Floats, "n", "n", "R"]  # the lower triangle of Ωₜ⁻¹; 0 where dropped
    scores: Annotated[Floats, "n", "R"]  # Ωₜ⁻¹εₜ
    gradient: Annotated[Floats, "moved"]  # by the factor, then by the regime parameters


class Scratch(NamedTuple):
    """This is working space, so that a sweep allocates nothing."""

    rows: Annotated[Floats, 2, "R"]
    series: Annotated[Floats, 2, "T"]
    squares: Annotated[Floats, 3, "n", "n"]
    design: Annotated[Floats, "2k+1", "padded"]  # R dates and then zeros, so that loops vectorise
    coefficient_precision: Annotated[Floats, "2nk", "2nk"]
    coefficient_vector: Annotated[Floats, "2nk"]
    measurement_band: Annotated[Floats, 2, "T"]  # the indicators' precision for the factor
    measurement_shift: Annotated[Floats, "T"]  # its product with their estimate of the factor
    mass_root: Annotated[Floats, "T", "p+1"]
    momentum: Annotated[Floats, "moved"]  # the factor's, then the regime parameters'
    velocity: Annotated[Floats, "moved"]
    saved: Annotated[Floats, "vector"]  # State.vector before a proposal
    step: Annotated[Floats, "vector"]  # a change in it
    status: Annotated[Floats, 3]  # what one Metropolis step leaves for the next; see steps.py


class Sampler(NamedTuple):
    data: Data
    priors: Priors
    state: State
    tuning: Tuning
    fit: Fit
    scratch: Scratch


def new_state(data: Data, panel: Floats) -> State:
    """Make a state that holds the indicators, with every parameter at zero."""
    n, (indicators, dates) = data.macro.shape[0] + 1, panel.shape
    regime_size = COVARIANCES + n * (n + 1)
    sizes = [dates, regime_size, 2 * n * (1 + n * data.lags), indicators, indicators]
    vector = np.zeros(sum(sizes))
    factor, regimes, coefficients, loadings, noise = np.split(vector, np.cumsum(sizes[:-1]))
    return State(
        vector=vector,
        factor=factor,
        regime_parameters=regimes,
        coefficients=coefficients.reshape(2, n, -1),
        loadings=loadings,
        noise_sd=noise,
        inclusion=np.ones(indicators),
        persistence=np.zeros(indicators),
        panel=np.array(np.nan_to_num(panel), order="C"),
    )


def new_sampler(data: Data, priors: Priors, state: State, tuning: Tuning) -> Sampler:
    (_, n, k), dates, rows = state.coefficients.shape, state.factor.size, data.macro_used.size
    sizes = {"n": n, "k": k, "T": dates, "R": rows, "padded": 32 * math.ceil(rows / 32)}
    sizes |= {"2k+1": 2 * k + 1, "2nk": 2 * n * k, "p+1": data.lags + 1}
    sizes |= {"moved": dates + state.regime_parameters.size, "vector": state.vector.size}
    fit = allocate(Fit, sizes, regressors=np.ones((k, rows)))
    return Sampler(data, priors, state, tuning, fit, allocate(Scratch, sizes))
