"""The log posterior, up to terms that no Metropolis step changes."""

import math

from estimation.arrays import Floats
from estimation.fastvar.sampler.likelihood import fit_var
from estimation.fastvar.sampler.measurement import summarise_measurements
from estimation.fastvar.sampler.state import LOG_SPEED, LOGIT_THRESHOLD, Fit, Priors, Sampler
from estimation.kernels.jit import inlined, kernel
from estimation.kernels.linalg import solve_lower, solve_lower_transposed


@kernel
def _measurement_terms(factor: Floats, band: Floats, shift: Floats) -> float:
    total = 0.0
    for t in range(factor.size):
        total += factor[t] * (shift[t] - 0.5 * band[0, t] * factor[t])
    later, neighbour = factor[1:], band[1, 1:]
    for t in range(later.size):
        total -= neighbour[t] * later[t] * factor[t]
    return total


@kernel
def invert_covariance(root: Floats, inverse: Floats) -> None:
    for i in range(root.shape[0]):
        for j in range(root.shape[0]):
            inverse[i, j] = 1.0 if i == j else 0.0
        solve_lower(root, inverse[i])
        solve_lower_transposed(root, inverse[i])


@inlined
def _regime_log_prior(parameters: Floats, priors: Priors, fit: Fit, inverse: Floats) -> float:
    """Return the log prior of γ, c and both Ω, with the Jacobians of their transformations."""
    position = 1.0 / (1.0 + math.exp(-parameters[LOGIT_THRESHOLD]))
    total = math.log(position * (1.0 - position))
    total += priors.speed_shape * parameters[LOG_SPEED] - priors.speed_rate * fit.transition[0]
    for regime in range(2):
        root = fit.roots[regime]
        invert_covariance(root, inverse)
        for i in range(root.shape[0]):
            total -= (priors.covariance_degrees + i) * math.log(root[i, i])
            total -= 0.5 * priors.covariance_scale * inverse[i, i]
    return float(total)


@kernel
def log_conditional(sampler: Sampler) -> float:
    """Return the log density of the factor, γ, c and both Ω given the rest, and fill `fit`.

    `summarise_measurements` must have been called since the indicators' parameters last changed.
    """
    _, priors, state, _, fit, scratch = sampler
    return (
        fit_var(sampler)
        + _measurement_terms(state.factor, scratch.measurement_band, scratch.measurement_shift)
        + _regime_log_prior(state.regime_parameters, priors, fit, scratch.squares[2])
    )


@kernel
def log_remainder(sampler: Sampler) -> float:
    """Summarise the measurements, and return the log posterior less `log_conditional`."""
    priors, state, total = sampler.priors, sampler.state, summarise_measurements(sampler)
    for i in range(state.loadings.size):
        loading, noise_sd = state.loadings[i], state.noise_sd[i]
        total -= 0.5 * loading * loading / priors.loading_variance
        total -= (priors.noise_degrees[i] + 1.0) * math.log(noise_sd)
        total -= 0.5 * priors.noise_sum_of_squares[i] / (noise_sd * noise_sd)
    for regime in range(2):
        for i in range(priors.coefficient_mean.shape[0]):
            for a in range(priors.coefficient_mean.shape[1]):
                distance = state.coefficients[regime, i, a] - priors.coefficient_mean[i, a]
                total -= 0.5 * distance * distance * priors.coefficient_precision[i, a]
    return total
