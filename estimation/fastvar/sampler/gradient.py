"""The gradient of `log_conditional` by the factor and the regime parameters."""

import math

from estimation.arrays import Floats
from estimation.fastvar.sampler.density import invert_covariance
from estimation.fastvar.sampler.state import (
    COVARIANCES,
    LOG_SPEED,
    LOGIT_THRESHOLD,
    Fit,
    Priors,
    Sampler,
    State,
)
from estimation.kernels.jit import inlined, kernel
from estimation.kernels.linalg import add_scaled, dot


@kernel
def _through_measurements(factor: Floats, band: Floats, shift: Floats, gradient: Floats) -> None:
    for t in range(factor.size):
        gradient[t] = shift[t] - band[0, t] * factor[t]
    later, later_gradient, neighbour = factor[1:], gradient[1:], band[1, 1:]
    for t in range(later.size):
        later_gradient[t] -= neighbour[t] * factor[t]
    for t in range(later.size):
        gradient[t] -= neighbour[t] * later[t]


@inlined
def _through_means(coefficients: Floats, lags: int, fit: Fit) -> None:
    """Add the factor's effect as an outcome and as a regressor, with the weights held."""
    scores, weight = fit.scores, fit.weight
    n, rows = scores.shape
    add_scaled(fit.gradient[lags : lags + rows], scores[n - 1], -1.0)
    for lag in range(1, lags + 1):
        lagged = fit.gradient[lags - lag :]
        for i in range(n):
            calm = coefficients[0, i, lag * n]
            difference = coefficients[1, i, lag * n] - calm
            for t in range(rows):
                lagged[t] += scores[i, t] * (calm + weight[t] * difference)


@inlined
def _find_slopes(fit: Fit, by_covariance: Floats, by_weight: Floats) -> None:
    """Differentiate the log likelihood by each regime's Ω and by each date's weight."""
    scores, precision, weight, gap = fit.scores, fit.precision, fit.weight, fit.regime_gap
    n, rows = scores.shape
    for t in range(rows):
        by_weight[t] = 0.0
    for i in range(n):
        for t in range(rows):
            by_weight[t] += scores[i, t] * gap[i, t]
        for j in range(i + 1):
            difference = (fit.covariance[1, i, j] - fit.covariance[0, i, j]) * (1 + (i != j))
            both, stress = 0.0, 0.0
            for t in range(rows):
                slope = 0.5 * (scores[i, t] * scores[j, t] - precision[i, j, t])
                by_weight[t] += difference * slope
                both += slope
                stress += weight[t] * slope
            by_covariance[0, i, j] = by_covariance[0, j, i] = both - stress
            by_covariance[1, i, j] = by_covariance[1, j, i] = stress


@inlined
def _through_weights(state: State, priors: Priors, lags: int, by_weight: Floats, fit: Fit) -> None:
    """Carry the weights' slopes to the factor, γ and c, and add their priors."""
    speed, threshold, weight = fit.transition[0], fit.transition[1], fit.weight
    lagged_factor, lagged_gradient = state.factor[lags - 1 :], fit.gradient[lags - 1 :]
    by_log_speed, by_threshold = 0.0, 0.0
    for t in range(weight.size):
        slope = by_weight[t] * weight[t] * (1.0 - weight[t]) * speed
        lagged_gradient[t] += slope
        by_threshold -= slope
        by_log_speed += slope * (lagged_factor[t] - threshold)

    position = 1.0 / (1.0 + math.exp(-state.regime_parameters[LOGIT_THRESHOLD]))
    stretch = (priors.threshold_upper - priors.threshold_lower) * position * (1.0 - position)
    gradient = fit.gradient[state.factor.size :]
    gradient[LOG_SPEED] = by_log_speed + priors.speed_shape - priors.speed_rate * speed
    gradient[LOGIT_THRESHOLD] = by_threshold * stretch + 1.0 - 2.0 * position


@inlined
def _through_roots(priors: Priors, squares: Floats, roots: Floats, gradient: Floats) -> None:
    """Carry the slopes by Ω = LL' to L, and add the inverse Wishart prior."""
    inverse, n, slot = squares[2], roots.shape[1], COVARIANCES
    for regime in range(2):
        root = roots[regime]
        invert_covariance(root, inverse)
        for i in range(n):
            for j in range(i + 1):
                slope = 0.0
                for k in range(j, n):
                    from_prior = priors.covariance_scale * dot(inverse[i], inverse[k])
                    slope += (2.0 * squares[regime, i, k] + from_prior) * root[k, j]
                if i == j:
                    slope = slope * root[i, i] - (priors.covariance_degrees + i)
                gradient[slot] = slope
                slot += 1


@kernel
def find_gradient(sampler: Sampler) -> None:
    """Set `fit.gradient`, given a current `fit` and summary of the measurements."""
    data, priors, state, _, fit, scratch = sampler
    factor, lags, by_weight = state.factor, data.lags, scratch.rows[0]
    _through_measurements(factor, scratch.measurement_band, scratch.measurement_shift, fit.gradient)
    _through_means(state.coefficients, lags, fit)
    _find_slopes(fit, scratch.squares, by_weight)
    _through_weights(state, priors, lags, by_weight, fit)
    _through_roots(priors, scratch.squares, fit.roots, fit.gradient[factor.size :])
