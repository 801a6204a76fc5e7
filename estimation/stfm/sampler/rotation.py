"""Metropolis moves that mix the factors with each other and leave the panel's fit as it is.

Many series pin the factors to the loadings and the loadings to the factors, so Gibbs steps turn
them together very slowly. Here f becomes A f, the other series' loadings A'⁻¹λ and the coefficients
A D A⁻¹, which keeps their roots. The identifying series' loadings and noise are integrated out.
Each A adds a multiple of one factor to another or to itself, and is tried on sums of products.
"""

import math

from numpy.random import Generator

from estimation.arrays import Floats
from estimation.kernels.jit import inlined, kernel
from estimation.kernels.linalg import add_scaled, dot
from estimation.kernels.tally import count_attempt
from estimation.stfm.sampler.dynamics import fill_residuals
from estimation.stfm.sampler.loadings import regress_identifying, series_moments
from estimation.stfm.sampler.state import ROTATION, Data, Priors, State, Work

_SHOCKS, _LOADINGS = -2, -1  # places in `work.moments`, after the identifying series


@kernel
def _gather(data: Data, priors: Priors, state: State, work: Work) -> None:
    r, moments = len(state.factors), work.moments
    moments[:] = 0.0
    fill_residuals(state, work)
    for i in range(r):
        series_moments(data, state.factors, i, moments[i])
        for j in range(r):
            initial = dot(state.factors[i, : data.lags], state.factors[j])
            moments[_SHOCKS, i, j] = dot(work.residuals[i], work.residuals[j])
            moments[_SHOCKS, i, j] += priors.initial_precision * initial
    for n in range(r, len(data.panel)):
        for i in range(r):
            weighted = state.loadings[n, i] / state.noise_variance[n]
            add_scaled(moments[_LOADINGS, i, :r], state.loadings[n], weighted)


@kernel
def _log_density(data: Data, priors: Priors, state: State, work: Work) -> float:
    """Return the terms of the log posterior that a rotation changes."""
    moments, root, total = work.moments, work.small[0], 0.0
    for i in range(len(state.factors)):
        total -= (moments[_SHOCKS, i, i] + priors.loading_precision * moments[_LOADINGS, i, i]) / 2
        for k in range(priors.coefficient_precision.size):
            squares = state.coefficients[0, i, k] ** 2 + state.coefficients[1, i, k] ** 2
            total -= priors.coefficient_precision[k] * squares / 2
        squares, determinant = regress_identifying(priors, moments[i], i, root), 1.0
        for j in range(i):
            determinant *= root[j, j]
        degrees = priors.noise_degrees + work.counts[data.pattern[i]]
        total -= math.log(determinant) + degrees / 2 * math.log(squares)
    return total


@inlined
def _add_both_ways(matrix: Floats, i: int, j: int, amount: float) -> None:
    for k in range(len(matrix)):
        matrix[i, k] += amount * matrix[j, k]
    for k in range(len(matrix)):
        matrix[k, i] += amount * matrix[k, j]


@kernel
def _shear(state: State, work: Work, i: int, j: int, amount: float) -> float:
    """Update the sums as if factor i gained `amount` of factor j. Return the undoing amount."""
    r, undoing = len(state.factors), -amount / (1.0 + amount * (i == j))
    for k in range(r + 1):
        _add_both_ways(work.moments[k], i, j, amount)
    _add_both_ways(work.moments[_LOADINGS], j, i, undoing)
    for regime in range(2):
        coefficients = state.coefficients[regime]
        for k in range(coefficients.shape[1]):
            coefficients[i, k] += amount * coefficients[j, k]
        for first in range(0, coefficients.shape[1], r):
            for k in range(r):
                coefficients[k, first + j] += undoing * coefficients[k, first + i]
    return undoing


@kernel
def log_jacobian(data: Data, factors: int, log_stretch: float) -> float:
    """A rescaling stretches each quarter's factor, and shrinks each other series' loading."""
    count, dates = data.panel.shape
    return float((dates - (count - factors)) * log_stretch)


@inlined
def rotate_factors(data: Data, priors: Priors, state: State, work: Work, rng: Generator) -> None:
    """Try each pair of factors. This leaves the loadings as they were, so draw them next."""
    r, dates = state.factors.shape
    _gather(data, priors, state, work)
    current = _log_density(data, priors, state, work)
    for move in range(r * r):
        i, j = divmod(move, r)
        # Steps of many sizes, so that nothing needs tuning.
        amount = math.exp(1.5 * rng.random() - 0.5) * rng.standard_normal() / math.sqrt(dates)
        jacobian = 0.0
        if i == j:
            amount, jacobian = math.expm1(amount), log_jacobian(data, r, amount)
        undoing = _shear(state, work, i, j, amount)
        proposed = _log_density(data, priors, state, work)
        accepted = math.log(rng.random()) < proposed - current + jacobian
        count_attempt(work.tally[ROTATION], accepted)
        if accepted:
            current = proposed
            add_scaled(state.factors[i], state.factors[j], amount)
        else:
            _shear(state, work, i, j, undoing)
