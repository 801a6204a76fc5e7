"""The E step. All the factor's values are smoothed at once, through their banded precision matrix.

The vector of values starts with the p weeks before the sample. An accumulator reaches back 13 weeks
at most, so the band is hardly wider than the lags make it, whatever the number of indicators.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np

from estimation.arrays import Floats, Integers, allocate
from estimation.fci.panel import (
    INITIAL_VARIANCE,
    LOADED_STATES,
    MONTH_MEAN,
    Observations,
    Parameters,
)
from estimation.kernels.jit import kernel
from estimation.kernels.linalg import (
    banded_cholesky,
    banded_solve_lower,
    banded_solve_lower_transposed,
    dot,
)


class Smoothed(NamedTuple):
    precision: Annotated[Floats, 4, "T"]  # what a week's observations say of each loaded state
    shift: Annotated[Floats, 4, "T"]  # that precision times their estimate of the state
    root: Annotated[Floats, "p+T", "band"]  # Cholesky factor of the factor's posterior precision
    mean: Annotated[Floats, "p+T"]
    covariance: Annotated[Floats, "p+T", "band"]
    state_mean: Annotated[Floats, 4, "T"]
    state_variance: Annotated[Floats, 4, "T"]


def new_smoothed(panel: Observations, lags: int) -> Smoothed:
    weeks, width = panel.span.shape[1], max(lags + 1, int(panel.span.max()))
    return allocate(Smoothed, {"T": weeks, "p+T": lags + weeks, "band": width})


@kernel
def collapse(
    panel: Observations, parameters: Parameters, precision: Floats, shift: Floats
) -> float:
    """Sum the observations by loaded state. Return their log density at a factor of zero."""
    for state in range(LOADED_STATES):
        for t in range(precision.shape[1]):
            precision[state, t] = shift[state, t] = 0.0
    total = 0.0
    for i in range(panel.state.size):
        state = panel.state[i]
        loading = parameters.loadings[i]
        variance = parameters.noise_variance[i]
        intercept, squares, weights = parameters.intercepts[i], 0.0, 0.0
        for k in range(panel.offsets[i], panel.offsets[i + 1]):
            slope, distance = loading * panel.scale[k], panel.value[k] - intercept
            gain = panel.weight[k] * slope / variance
            precision[state, panel.week[k]] += gain * slope
            shift[state, panel.week[k]] += gain * distance
            squares += panel.weight[k] * distance * distance
            weights += panel.weight[k]
        total -= 0.5 * (squares / variance + weights * math.log(2 * math.pi * variance))
    return total


@kernel
def _set_prior(parameters: Parameters, band: Floats) -> None:
    """Set the band to the precision that fₜ = Σ φₗ fₜ₋ₗ + N(0, q) gives the factor's path."""
    dynamics, size = parameters.dynamics, band.shape[0]
    lags = dynamics.size
    for t in range(size):
        repeats = lags < t < size - lags
        for d in range(band.shape[1]):
            if repeats:
                band[t, d] = band[t - 1, d]
                continue
            total = 0.0
            for j in range(max(0, lags - t), min(lags - d, size - 1 - t) + 1):
                near = 1.0 if j == 0 else -dynamics[j - 1]
                total += near * (1.0 if j + d == 0 else -dynamics[j + d - 1])
            band[t, d] = total / parameters.innovation_variance[0]
        if t < lags:
            band[t, 0] += 1.0 / INITIAL_VARIANCE


@kernel
def spread_shift(shift: Floats, span: Integers, target: Floats) -> None:
    """Spread each loaded state's shift over the weeks that the state covers."""
    lags = target.size - span.shape[1]
    for t in range(target.size):
        target[t] = 0.0
    for state in range(LOADED_STATES):
        for t in range(span.shape[1]):
            if shift[state, t] != 0.0:
                share = 1.0 / span[state, t] if state == MONTH_MEAN else 1.0
                for back in range(span[state, t]):
                    target[lags + t - back] += share * shift[state, t]


@kernel
def _add_observations(precision: Floats, span: Integers, band: Floats) -> None:
    lags = band.shape[0] - span.shape[1]
    for state in range(LOADED_STATES):
        for t in range(span.shape[1]):
            if precision[state, t] > 0.0:
                covered = span[state, t]
                share = 1.0 / covered if state == MONTH_MEAN else 1.0
                for back in range(covered):
                    for d in range(covered - back):
                        band[lags + t - back, d] += share * share * precision[state, t]


@kernel
def _invert_within_band(root: Floats, covariance: Floats) -> None:
    """Fill the inverse's entries inside the band, which need no others (Takahashi's recursion)."""
    size, width = root.shape
    for t in range(size - 1, -1, -1):
        reach = min(width - 1, size - 1 - t)
        for d in range(reach, -1, -1):
            total = root[t, 0] if d == 0 else 0.0
            for k in range(1, d + 1):
                total -= root[t + k, k] * covariance[t + d, d - k]
            for k in range(d + 1, reach + 1):
                total -= root[t + k, k] * covariance[t + k, k - d]
            covariance[t + d, d] = total * root[t, 0]


@kernel
def accumulate(panel: Observations, smoothed: Smoothed) -> None:
    """Fill each loaded state's mean and variance from those of the weeks that it covers."""
    span, mean, covariance = panel.span, smoothed.mean, smoothed.covariance
    weeks = span.shape[1]
    lags = mean.size - weeks
    for state in range(LOADED_STATES):
        total, variance = 0.0, 0.0
        for t in range(weeks):
            covered = span[state, t]
            if covered == 1:
                total, variance = 0.0, 0.0
            total += mean[lags + t]
            variance += covariance[lags + t, 0]
            for d in range(1, covered):
                variance += 2.0 * covariance[lags + t, d]
            share = 1.0 / covered if state == MONTH_MEAN else 1.0
            smoothed.state_mean[state, t] = share * total
            smoothed.state_variance[state, t] = share * share * variance


@kernel
def smooth(panel: Observations, parameters: Parameters, smoothed: Smoothed) -> float:
    """Fill `smoothed` and return the log likelihood, or NaN if the precision is singular."""
    root, mean, lags = smoothed.root, smoothed.mean, parameters.dynamics.size
    total = collapse(panel, parameters, smoothed.precision, smoothed.shift)
    _set_prior(parameters, root)
    _add_observations(smoothed.precision, panel.span, root)
    if not banded_cholesky(root):
        return math.nan
    spread_shift(smoothed.shift, panel.span, mean)
    banded_solve_lower(root, mean)
    total += 0.5 * dot(mean, mean)
    banded_solve_lower_transposed(root, mean)
    _invert_within_band(root, smoothed.covariance)
    accumulate(panel, smoothed)
    for t in range(mean.size):
        total += math.log(root[t, 0])
    total -= 0.5 * (mean.size - lags) * math.log(parameters.innovation_variance[0])
    return total - 0.5 * lags * math.log(INITIAL_VARIANCE)


def split_factor(panel: Observations, parameters: Parameters, root: Floats) -> Floats:
    """Return each indicator's exact part of the smoothed factor, which is linear in the data.

    The parts are (N, T) and sum to the factor. `root` is the one that `smooth` leaves.
    """
    parts = np.empty((len(panel.state), len(root)))
    for i, part in enumerate(parts):
        own, shift = slice(panel.offsets[i], panel.offsets[i + 1]), np.zeros(panel.span.shape)
        gain = panel.weight[own] * panel.scale[own] * parameters.loadings[i]
        distance = panel.value[own] - parameters.intercepts[i]
        shift[panel.state[i], panel.week[own]] = gain * distance / parameters.noise_variance[i]
        spread_shift(shift, panel.span, part)
        banded_solve_lower(root, part)
        banded_solve_lower_transposed(root, part)
    return parts[:, parameters.dynamics.size :]
