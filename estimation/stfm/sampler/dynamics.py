"""The factors' VAR: its coefficients, and the speed and threshold of its transition."""

import math

from numpy.random import Generator

from estimation.arrays import Floats
from estimation.kernels.jit import inlined, kernel
from estimation.kernels.linalg import (
    add_scaled,
    cholesky,
    copy_into,
    dot,
    solve_lower,
    solve_lower_transposed,
)
from estimation.kernels.transition import stress_weight
from estimation.stfm.sampler.state import (
    ACCEPTED,
    COEFFICIENTS,
    FAILED,
    SPEED,
    THRESHOLD,
    TRANSITION,
    TRIED,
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
    """The factor that column k of the coefficients multiplies, from the first equation's date."""
    _, r, size = state.coefficients.shape
    return state.factors[k % r, size // r - 1 - k // r :]


@kernel
def fill_residuals(state: State, work: Work) -> None:
    """And the regressors that they come from."""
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
    """Elliptical slice sampling of a normal cut to the stationary region (Murray et al., 2010).

    The ellipse runs through the present draw and a fresh one. Its arc shrinks towards the present
    draw until a point is stationary, so the chain moves however small that region's probability.
    """
    size, (mean, fresh, present) = state.coefficients.shape[2], _vectors(work)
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
        work.tally[COEFFICIENTS, TRIED] += 1
        if is_stationary(state.coefficients, work.powers):
            work.tally[COEFFICIENTS, ACCEPTED] += 1
            return
        lowest, highest = (angle, highest) if angle < 0 else (lowest, angle)
        angle = lowest + (highest - lowest) * rng.random()


@inlined
def _vectors(work: Work) -> tuple[Floats, Floats, Floats]:
    return work.vectors[0], work.vectors[1], work.vectors[2]


@inlined
def draw_coefficients(data: Data, priors: Priors, state: State, work: Work, rng: Generator) -> None:
    """An equation at a time. Their shocks are independent, so they share one precision matrix."""
    fill_residuals(state, work)
    (mean, fresh, _), root, size = _vectors(work), work.normal, state.coefficients.shape[2]
    for a in range(2 * size):
        for b in range(a + 1):
            root[a, b] = dot(work.regressors[a], work.regressors[b])
        root[a, a] += priors.coefficient_precision[a % size]
    if not cholesky(root):
        work.tally[COEFFICIENTS, TRIED] += 1
        work.tally[COEFFICIENTS, FAILED] += 1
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
    """With u the residuals at the present weights and g the regimes' gap in fit: u'g and g'g."""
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
    """Of the threshold and the log of the speed: their priors times the factors' transitions."""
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
    """Random walks with steps of many sizes, up to a few of the priors' standard deviations."""
    _fill_gaps(state, work)
    speed, threshold = state.transition[SPEED], state.transition[THRESHOLD]
    current = transition_density(data, priors, work, speed, threshold)
    for move in range(_TRANSITION_MOVES):
        step = math.exp(1.2 - 2.0 * rng.random()) * rng.standard_normal()
        new_speed = speed * math.exp(step / math.sqrt(priors.speed_shape)) if move % 2 else speed
        new_threshold = threshold if move % 2 else threshold + step * min(priors.threshold_sd, 0.5)
        proposed = transition_density(data, priors, work, new_speed, new_threshold)
        work.tally[TRANSITION, TRIED] += 1
        if math.log(rng.random()) < proposed - current:
            speed, threshold, current = new_speed, new_threshold, proposed
            work.tally[TRANSITION, ACCEPTED] += 1
    state.transition[SPEED], state.transition[THRESHOLD] = speed, threshold
    fill_weights(data, state, work)
