"""Estimation by EM, with an optional prior that pools the noise variances.

With pooling κ, indicator i of total weight W adds -½ W κ / (1 - κ) (log(σ²/τ) + τ/σ² - 1) to the
objective. That is an inverse gamma prior around a common level τ, which is estimated too. The M
step then sets σ² to (1 - κ) times its own estimate plus κ τ, and still raises the objective.

The pooled estimator also has a normal prior on the dynamics, centred on a random walk. Where most
data are monthly, they say nothing of moves within a month, and free dynamics would invent some.

A loading can be held to a sign. Its regression is then bounded at zero, so the M step stays exact.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from estimation.analysis.principal_component import component_scores
from estimation.arrays import Floats
from estimation.errors import InputError
from estimation.fci.panel import Observations, Parameters, spread_over_weeks
from estimation.fci.smoother import Smoothed, accumulate, new_smoothed, smooth
from estimation.kernels.jit import kernel
from estimation.model import Report

# This floor is for standardised data. An exact fit would make the likelihood infinite.
SMALLEST_NOISE_VARIANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Fit:
    parameters: Parameters
    smoothed: Smoothed
    objective: list[float]  # before each step, and after the last
    converged: bool


class Prior(NamedTuple):
    pooling: float = 0.0  # κ
    lag_sd: float = math.inf  # of the first lag's coefficient; lag l has this divided by l


@kernel
def _regress_indicators(panel: Observations, smoothed: Smoothed, parameters: Parameters) -> None:
    """Regress each indicator on its loaded state, whose square gains the smoother's variance."""
    for i in range(panel.state.size):
        mean = smoothed.state_mean[panel.state[i]]
        variance = smoothed.state_variance[panel.state[i]]
        total = sum_x = sum_y = sum_xx = sum_xy = sum_yy = 0.0
        for k in range(panel.offsets[i], panel.offsets[i + 1]):
            weight, scale, value = panel.weight[k], panel.scale[k], panel.value[k]
            state = scale * mean[panel.week[k]]
            total += weight
            sum_x += weight * state
            sum_y += weight * value
            sum_xx += weight * (state * state + scale * scale * variance[panel.week[k]])
            sum_xy += weight * state * value
            sum_yy += weight * value * value
        covariance = sum_xy - sum_x * sum_y / total
        loading = covariance / (sum_xx - sum_x * sum_x / total)
        parameters.loadings[i] = loading
        parameters.intercepts[i] = (sum_y - loading * sum_x) / total
        parameters.noise_variance[i] = (
            sum_yy - sum_y * sum_y / total - loading * covariance
        ) / total


@kernel
def _lag_moments(mean: Floats, covariance: Floats, moments: Floats) -> None:
    """Fill Σₜ E[fₜ₋ⱼ fₜ₋ₖ]. Along a diagonal, the sum's window slides back a week at a time."""
    lags, size = moments.shape[0] - 1, mean.size
    for d in range(lags + 1):
        total = 0.0
        for t in range(lags, size):
            total += covariance[t, d] + mean[t] * mean[t - d]
        for j in range(lags + 1 - d):
            if j > 0:
                total += covariance[lags - j, d] + mean[lags - j] * mean[lags - j - d]
                total -= covariance[size - j, d] + mean[size - j] * mean[size - j - d]
            moments[j, j + d] = moments[j + d, j] = total


def _total_weights(panel: Observations) -> Floats:
    return np.add.reduceat(panel.weight, panel.offsets[:-1])


def _common_level(weights: Floats, variances: Floats) -> float:
    return float(weights.sum() / (weights / variances).sum())


def _lag_prior(prior: Prior, lags: int) -> tuple[Floats, Floats]:
    """Return the prior means and precisions of the factor's lag coefficients."""
    lag = np.arange(1, lags + 1)
    return np.where(lag == 1, 1.0, 0.0), (lag / prior.lag_sd) ** 2


def log_prior(weights: Floats, parameters: Parameters, prior: Prior) -> float:
    ratio = _common_level(weights, parameters.noise_variance) / parameters.noise_variance
    centre, precision = _lag_prior(prior, parameters.dynamics.size)
    pooling = prior.pooling / (1 - prior.pooling) * weights @ (ratio - np.log(ratio) - 1)
    return float(-0.5 * (pooling + precision @ (parameters.dynamics - centre) ** 2))


def _hold_signs(panel: Observations, parameters: Parameters, signs: Floats) -> None:
    """Leave only a constant in each regression whose loading has the wrong sign."""
    for i in np.flatnonzero(parameters.loadings * signs < 0):
        own = slice(panel.offsets[i], panel.offsets[i + 1])
        values, weights = panel.value[own], panel.weight[own]
        mean = np.average(values, weights=weights)
        parameters.loadings[i], parameters.intercepts[i] = 0.0, mean
        parameters.noise_variance[i] = np.average((values - mean) ** 2, weights=weights)


def maximise(
    panel: Observations,
    smoothed: Smoothed,
    parameters: Parameters,
    prior: Prior,
    signs: Floats | None = None,
) -> None:
    """Take the M step, in place. Leaving q free, though the scale is arbitrary, speeds EM up."""
    variances, lags = parameters.noise_variance, parameters.dynamics.size
    level = _common_level(_total_weights(panel), variances)
    _regress_indicators(panel, smoothed, parameters)
    if signs is not None:
        _hold_signs(panel, parameters, signs)
    variances[:] = np.maximum(
        (1 - prior.pooling) * variances + prior.pooling * level, SMALLEST_NOISE_VARIANCE
    )

    moments = np.empty((lags + 1, lags + 1))
    _lag_moments(smoothed.mean, smoothed.covariance, moments)
    centre, precision = _lag_prior(prior, lags)
    precision *= parameters.innovation_variance[0]
    parameters.dynamics[:] = np.linalg.solve(
        moments[1:, 1:] + np.diag(precision), moments[1:, 0] + precision * centre
    )
    coefficients = np.r_[1.0, -parameters.dynamics]
    unexplained = coefficients @ moments @ coefficients
    parameters.innovation_variance[0] = unexplained / panel.span.shape[1]


def starting_parameters(panel: Observations, lags: int, prior: Prior) -> Parameters:
    """Start from an M step that takes the first principal component for the factor."""
    component = np.nan_to_num(component_scores(spread_over_weeks(panel))[0])
    component = (component - component.mean()) / np.diff(component).std()
    count, smoothed = len(panel.state), new_smoothed(panel, lags)
    smoothed.mean[:] = np.r_[np.full(lags, component[0]), component]
    smoothed.covariance[:, 0] = 0.1  # the component is inexact, and may repeat for weeks on end
    accumulate(panel, smoothed)
    parameters = Parameters(
        np.zeros(count), np.zeros(count), np.ones(count), np.zeros(lags), np.ones(1)
    )
    maximise(panel, smoothed, parameters, prior._replace(pooling=0.0))
    return parameters


def fit_factor(
    panel: Observations,
    lags: int,
    prior: Prior,
    iterations: int,
    tolerance: float,
    report: Report,
    signs_of: Callable[[Parameters], Floats] | None = None,
) -> Fit:
    """`signs_of` gives, from the starting parameters, the sign that each loading must keep or 0."""
    parameters, smoothed = starting_parameters(panel, lags, prior), new_smoothed(panel, lags)
    signs = signs_of(parameters) if signs_of else None
    if signs is not None:
        _hold_signs(panel, parameters, signs)
    weights, objective = _total_weights(panel), list[float]()
    for step in range(iterations + 1):
        if step:
            maximise(panel, smoothed, parameters, prior, signs)
        value = smooth(panel, parameters, smoothed) + log_prior(weights, parameters, prior)
        if not np.isfinite(value):
            raise InputError(
                "The indicators leave the factor undetermined. Add some, or use fewer lags.",
                "indicators",
            )
        objective.append(value)
        if step and abs(value - objective[-2]) < tolerance * weights.sum():
            return Fit(parameters, smoothed, objective, converged=True)
        report(step / iterations)
    return Fit(parameters, smoothed, objective, converged=False)
