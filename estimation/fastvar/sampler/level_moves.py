"""Metropolis moves that shift or rescale the whole factor, and all that is measured in its units.

Little but the anchor pins the factor's level and scale, yet given the threshold, loadings and
coefficients it can hardly move. Moving them together leaves most of the likelihood unchanged.
"""

import math

from estimation.fastvar.sampler.state import COVARIANCES, LOG_SPEED, LOGIT_THRESHOLD, Priors, State
from estimation.kernels.jit import kernel


@kernel
def move_threshold(priors: Priors, state: State, scale: float, shift: float) -> float:
    """Move c to scale c + shift, unless fixed. Return the log Jacobian, or -∞ out of bounds."""
    lower, width = priors.threshold_lower, priors.threshold_upper - priors.threshold_lower
    if width == 0.0:
        return 0.0
    before = 1.0 / (1.0 + math.exp(-state.regime_parameters[LOGIT_THRESHOLD]))
    after = (scale * (lower + width * before) + shift - lower) / width
    if not 0.0 < after < 1.0:
        return -math.inf
    state.regime_parameters[LOGIT_THRESHOLD] = math.log(after / (1.0 - after))
    return math.log(scale * before * (1.0 - before) / (after * (1.0 - after)))


@kernel
def shift_factor(priors: Priors, state: State, shift: float) -> float:
    """Add `shift` to the factor and offset it in the constants. Return the log Jacobian."""
    coefficients = state.coefficients
    _, n, k = coefficients.shape
    for t in range(state.factor.size):
        state.factor[t] += shift
    for regime in range(2):
        for i in range(n):
            if priors.coefficient_free[i, 0]:
                change = 1.0 if i == n - 1 else 0.0
                for a in range(n, k, n):
                    change -= coefficients[regime, i, a]
                coefficients[regime, i, 0] += shift * change
    return move_threshold(priors, state, 1.0, shift)


@kernel
def rescale_factor(anchor: int, priors: Priors, state: State, log_scale: float) -> float:
    """Rescale the factor and all in its units but the anchor. Return the log Jacobian."""
    scale, parameters = math.exp(log_scale), state.regime_parameters
    _, n, k = state.coefficients.shape
    stretched = state.factor.size
    for t in range(state.factor.size):
        state.factor[t] *= scale
    for i in range(state.loadings.size):
        if i != anchor and state.loadings[i] != 0.0:
            state.loadings[i] /= scale
            stretched -= 1
    parameters[LOG_SPEED] -= log_scale
    for regime in range(2):
        diagonal = COVARIANCES + (regime + 1) * (n * (n + 1) // 2) - 1
        parameters[diagonal] += log_scale
        for j in range(1, n):
            parameters[diagonal - j] *= scale
            stretched += 1
        for i in range(n):
            for a in range(k):
                power = int(i == n - 1) - int(a > 0 and a % n == 0)
                if priors.coefficient_free[i, a]:
                    state.coefficients[regime, i, a] *= math.exp(power * log_scale)
                    stretched += power
    return stretched * log_scale + move_threshold(priors, state, scale, 0.0)
