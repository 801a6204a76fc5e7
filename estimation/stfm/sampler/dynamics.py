"""The factors' VAR: its coefficients, and the speed and threshold of its transition."""

import math

from numpy.random import Generator

from estimation.arrays import Floats
from estimation.kernels.elementary import stress_weight
from estimation.kernels.jit import inlined, kernel
from estimation.kernels.linalg import (
    add_scaled,
    cholesky,
    copy_into,
    dot,
    solve_lower,
    solve_lower_transposed,
)
from estimation.kernels.tally import count_attempt
from estimation.stfm.sampler.state import (
    COEFFICIENTS,
    SPEED,
    THRESHOLD,
    TRANSITION,
    Data,
    Priors,
    State,
    Work,
)
from estimation.stfm.sampler.stationarity import is_stationary

_MOST_SHRINKINGS = 60
_TRANSITION_MOVES = 4


@kernel
def fill_weights(data: Data, state: State, work: Work) -> None:
    speed, threshold = state.transition[SPEED], state.transition[THRESHOLD]
    for t in range(work.weight.size):
        work.weight[t] = stress_weight(data.signal[t], speed, threshold)


@inlined
def _lagged(state: State, k: int) -> Floats:
    """Return the lagged factor that column k of the coefficients multiplies."""
    _, r, size = state.coefficients.shape
    return state.factors[k % r, size // r - 1 - k // r :]


@kernel
def fill_residuals(state: State, work: Work) -> None:
    """Fill the regressors and the residuals fₜ - (1 - πₜ) D₁ lags - πₜ D₂ lags."""
    _, r, size = state.coefficients.shape
    for k in range(size):
        lagged = _lagged(state, k)
        for t in range(work.weight.size):
            work.regressors[k, t] = (1.0 - work.weight[t]) * lagged[t]
            work.regressors[size + k, t] = work.weight[t] * lagged[t]
    for i in range(r):
        copy_into(work.residuals[i], state.factors[i, size // r :])
        for k in range(2 * size):
            coefficient = state.coefficients[k // size, i, k % size]
            add_scaled(work.residuals[i], work.regressors[k], -coefficient)


@kernel
def slice_equation(state: State, work: Work, i: int, rng: Generator) -> None:
    """Draw from a normal cut to the stationary region, by elliptical slice sampling.

    This follows Murray et al. (2010). The ellipse runs through the present draw and a fresh one.
    Its arc shrinks towards the present draw until a point is stationary, so the chain moves however
    small that region's probability.
    """
    size = state.coefficients.shape[2]
    mean, fresh, present = work.vectors[0], work.vectors[1], work.vectors[2]
    for k in range(2 * size):
        present[k] = state.coefficients[k // size, i, k % size] - mean[k]
    angle = 2 * math.pi * rng.random()
    lowest, highest = angle - 2 * math.pi, angle
    for attempt in range(_MOST_SHRINKINGS + 1):
        angle = angle if attempt < _MOST_SHRINKINGS else 0.0
        along, across = math.cos(angle), math.sin(angle)
        for k in range(2 * size):
            value = mean[k] + along * present[k] + across * fresh[k]
            state.coefficients[k // size, i, k % size] = value
        stationary = is_stationary(state.coefficients, work.powers)
        count_attempt(work.tally[COEFFICIENTS], stationary)
        if stationary:
            return
        lowest, highest = (angle, highest) if angle < 0 else (lowest, angle)
        angle = lowest + (highest - lowest) * rng.random()


@inlined
def draw_coefficients(data: Data, priors: Priors, state: State, work: Work, rng: Generator) -> None:
    """Draw an equation at a time. Their shocks are independent, so they share one precision."""
    fill_residuals(state, work)
    mean, fresh = work.vectors[0], work.vectors[1]
    root, size = work.normal, state.coefficients.shape[2]
    for a in range(2 * size):
        for b in range(a + 1):
            root[a, b] = dot(work.regressors[a], work.regressors[b])
        root[a, a] += priors.coefficient_precision[a % size]
    if not cholesky(root):
        count_attempt(work.tally[COEFFICIENTS], False, True)
        return
    for i in range(len(state.factors)):
        for k in range(2 * size):
            mean[k] = dot(work.regressors[k], state.factors[i, data.lags :])
            fresh[k] = rng.standard_normal()
        solve_lower(root, mean)
        solve_lower_transposed(root, mean)
        solve_lower_transposed(root, fresh)
        slice_equation(state, work, i, rng)


@kernel
def _fill_gaps(state: State, work: Work) -> None:
    """Fill each date's u'g and g'g, for residuals u and the gap g between the regimes' fits."""
    _, r, size = state.coefficients.shape
    fill_residuals(state, work)
    gap = work.projected[0, : work.weight.size]
    work.gaps[:] = 0.0
    for i in range(r):
        gap[:] = 0.0
        for k in range(size):
            difference = state.coefficients[1, i, k] - state.coefficients[0, i, k]
            add_scaled(gap, _lagged(state, k), difference)
        for t in range(gap.size):
            work.gaps[0, t] += gap[t] * work.residuals[i, t]
            work.gaps[1, t] += gap[t] * gap[t]


@kernel
def transition_density(
    data: Data, priors: Priors, work: Work, speed: float, threshold: float
) -> float:
    """Return the log conditional density of the threshold and the log of the speed."""
    if not priors.threshold_lower < threshold < priors.threshold_upper:
        return -math.inf
    total = priors.speed_shape * math.log(speed) - priors.speed_rate * speed
    total -= ((threshold - priors.threshold_mean) / priors.threshold_sd) ** 2 / 2
    for t in range(work.weight.size):
        change = stress_weight(data.signal[t], speed, threshold) - work.weight[t]
        total += change * (work.gaps[0, t] - change * work.gaps[1, t] / 2)
    return total


@inlined
def draw_transition(data: Data, priors: Priors, state: State, work: Work, rng: Generator) -> None:
    """Move γ and c by random walks of many sizes, up to a few prior standard deviations."""
    _fill_gaps(state, work)
    speed, threshold = state.transition[SPEED], state.transition[THRESHOLD]
    current = transition_density(data, priors, work, speed, threshold)
    for move in range(_TRANSITION_MOVES):
        step = math.exp(1.2 - 2.0 * rng.random()) * rng.standard_normal()
        new_speed = speed * math.exp(step / math.sqrt(priors.speed_shape)) if move % 2 else speed
        new_threshold = threshold if move % 2 else threshold + step * min(priors.threshold_sd, 0.5)
        proposed = transition_density(data, priors, work, new_speed, new_threshold)
        accepted = math.log(rng.random()) < proposed - current
        count_attempt(work.tally[TRANSITION], accepted)
        if accepted:
            speed, threshold, current = new_speed, new_threshold, proposed
    state.transition[SPEED], state.transition[THRESHOLD] = speed, threshold
    fill_weights(data, state, work)
