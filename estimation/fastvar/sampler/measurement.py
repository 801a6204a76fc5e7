"""The steps for the indicators' equations: xᵢₜ = λᵢβᵢ fₜ + uᵢₜ, with uᵢₜ = ρᵢ uᵢ,ₜ₋₁ + N(0, σᵢ²).

An error starts from its stationary distribution; independent errors are the case ρ = 0. For series
a and b that are zero where an indicator is absent, σ² a' Var(u)⁻¹ b = S₀ - ρ S₁ + ρ² S₂, with the
three sums of `_moments`.
"""

import math

from numpy.random import Generator

from estimation.arrays import Flags, Floats
from estimation.fastvar.sampler.state import PERSISTENCE, Priors, Sampler
from estimation.kernels.jit import kernel
from estimation.kernels.linalg import add_scaled, dot
from estimation.kernels.tally import count_attempt

Moments = tuple[float, float, float]


@kernel
def _moments(a: Floats, b: Floats, first: int, last: int) -> Moments:
    level = dot(a, b)
    neighbours = dot(a[1:], b) + dot(b[1:], a)
    return level, neighbours, level - a[first] * b[first] - a[last] * b[last]


@kernel
def _filtered(moments: Moments, persistence: float) -> float:
    return moments[0] - persistence * moments[1] + persistence * persistence * moments[2]


@kernel
def _draw_holes(
    values: Floats,
    hole: Flags,
    factor: Floats,
    parameters: tuple[float, float, float],
    rng: Generator,
) -> None:
    """Draw each run of missing values from the AR(1) bridge between its observed neighbours."""
    loading, persistence, variance = parameters
    end = 0
    for t in range(values.size):
        if hole[t]:
            end = max(end, t)
            while hole[end]:
                end += 1
            decay = math.pow(persistence, end - t)
            spread = (1.0 - decay * decay) / (1.0 - persistence * persistence)
            before = values[t - 1] - loading * factor[t - 1]
            after = values[end] - loading * factor[end]
            precision = 1.0 + decay * decay / spread
            mean = (persistence * before + decay * after / spread) / precision
            noise = math.sqrt(variance / precision) * rng.standard_normal()
            values[t] = loading * factor[t] + mean + noise


@kernel
def _draw_loading(
    cross: float, square: float, priors: Priors, rng: Generator
) -> tuple[float, float]:
    """Draw λ with β integrated out, then β. Return λβ and the probability that λ = 1."""
    precision = square + 1.0 / priors.loading_variance
    log_bayes_factor = 0.5 * (
        cross * cross / precision - math.log(precision * priors.loading_variance)
    )
    probability = 1.0 / (1.0 + math.exp(-priors.inclusion_log_odds - log_bayes_factor))
    if rng.random() >= probability:
        return 0.0, probability
    return cross / precision + rng.standard_normal() / math.sqrt(precision), probability


@kernel
def _draw_persistence(
    errors: Moments, current: float, variance: float, prior_variance: float, rng: Generator
) -> float:
    """Propose from the Gaussian part of the density; accept by the stationary start's part."""
    precision = errors[2] / variance + 1.0 / prior_variance
    proposal = 0.5 * errors[1] / variance / precision + rng.standard_normal() / math.sqrt(precision)
    uniform = rng.random()
    accepted = uniform * uniform * (1.0 - current * current) < 1.0 - proposal * proposal
    return proposal if accepted else current


@kernel
def draw_measurement_equations(sampler: Sampler, rng: Generator) -> None:
    """Draw each indicator's holes, inclusion and loading, noise variance and persistence."""
    data, priors, state, tuning, _, scratch = sampler
    factor, present, seen, error = state.factor, data.present, scratch.series[0], scratch.series[1]
    for i in range(state.loadings.size):
        values, first, last = state.panel[i], data.span[i, 0], data.span[i, 1]
        loading, persistence = state.loadings[i], state.persistence[i]
        variance = state.noise_sd[i] * state.noise_sd[i]
        if data.autocorrelated:
            _draw_holes(values, data.hole[i], factor, (loading, persistence, variance), rng)
        for t in range(factor.size):
            seen[t] = present[i, t] * factor[t]
        if i != data.anchor:
            cross = _filtered(_moments(seen, values, first, last), persistence) / variance
            square = _filtered(_moments(seen, seen, first, last), persistence) / variance
            loading, state.inclusion[i] = _draw_loading(cross, square, priors, rng)
            state.loadings[i] = loading

        for t in range(factor.size):
            error[t] = values[t] - loading * seen[t]
        errors = _moments(error, error, first, last)
        degrees = priors.noise_degrees[i] + dot(present[i], present[i])
        squares = priors.noise_sum_of_squares[i] + _filtered(errors, persistence)
        variance = 0.5 * squares / rng.standard_gamma(0.5 * degrees)
        state.noise_sd[i] = math.sqrt(variance)
        if data.autocorrelated:
            state.persistence[i] = _draw_persistence(
                errors, persistence, variance, priors.persistence_variance, rng
            )
            count_attempt(tuning.tally[PERSISTENCE], state.persistence[i] != persistence)


@kernel
def summarise_measurements(sampler: Sampler) -> float:
    """Collapse the indicators and the initial values' prior to one banded Gaussian in f.

    Returns the terms of the indicators' log likelihood that are left, none of which holds f.
    """
    data, priors, state, _, _, scratch = sampler
    diagonal, neighbour = scratch.measurement_band[0], scratch.measurement_band[1]
    shift, remainder = scratch.measurement_shift, 0.0
    for t in range(shift.size):
        diagonal[t] = 1.0 / priors.initial_variance if t < data.lags else 0.0
        neighbour[t] = shift[t] = 0.0
    for i in range(state.loadings.size):
        first, stop = data.span[i, 0], data.span[i, 1] + 1
        values, present = state.panel[i, first:stop], data.present[i, first:stop]
        loading, persistence = state.loadings[i], state.persistence[i]
        variance, last = state.noise_sd[i] * state.noise_sd[i], stop - first - 1
        squares = _filtered(_moments(values, values, 0, last), persistence)
        remainder -= 0.5 * (squares / variance + dot(present, present) * math.log(variance))
        if loading == 0.0:
            continue
        gain, echo = loading / variance, persistence * persistence
        add_scaled(diagonal[first:stop], present, gain * loading * (1.0 + echo))
        add_scaled(shift[first:stop], values, gain * (1.0 + echo))
        if data.autocorrelated:
            add_scaled(neighbour[first + 1 : stop], present, -gain * loading * persistence)
            add_scaled(shift[first + 1 : stop], values, -gain * persistence)
            add_scaled(shift[first : stop - 1], values[1:], -gain * persistence)
            for end in (0, last):
                diagonal[first + end] -= gain * loading * echo
                shift[first + end] -= gain * echo * values[end]
    return remainder
