"""Each series' regression on the factors, under its normal and inverse gamma prior."""

import math

from numpy.random import Generator

from estimation.arrays import Floats
from estimation.kernels.jit import kernel
from estimation.kernels.linalg import cholesky, dot, dot_rows, solve_lower, solve_lower_transposed
from estimation.stfm.sampler.state import Data, Priors, State, Work


@kernel
def sum_products(factors: Floats, observed: Floats, total: Floats) -> None:
    """Sum f f' over the observed quarters, into the leading block of `total`."""
    for i in range(len(factors)):
        for j in range(i + 1):
            product = 0.0
            for t in range(observed.size):
                product += factors[i, t] * factors[j, t] * observed[t]
            total[i, j] = total[j, i] = product


@kernel
def series_moments(data: Data, factors: Floats, n: int, moments: Floats) -> None:
    """Fill the sums of products of the factors and, in the last place, series n."""
    r = len(factors)
    sum_products(factors, data.observed[data.pattern[n]], moments)
    for i in range(r):
        moments[i, r] = moments[r, i] = dot(factors[i], data.panel[n])
    moments[r, r] = data.squares[n]


@kernel
def regress_identifying(priors: Priors, moments: Floats, n: int, root: Floats) -> float:
    """Regress series n less factor n on earlier factors. Return the posterior sum of squares.

    `root` gets the Cholesky factor L of the loadings' precision, and in row n, L' times their mean.
    """
    r = len(moments) - 1
    for i in range(n):
        for j in range(i + 1):
            root[i, j] = moments[i, j] + priors.loading_precision * (i == j)
        root[n, i] = moments[r, i] - moments[n, i]
    root[n, n] = priors.noise_sum_of_squares + moments[r, r] - 2 * moments[r, n] + moments[n, n]
    return float(root[n, n] ** 2) if cholesky(root[: n + 1]) else math.nan


@kernel
def _draw_regression(
    root: Floats, whitened: Floats, squares: float, degrees: float, rng: Generator
) -> float:
    """Replace L' times the loadings' mean by a draw of them, and return the noise variance."""
    variance = squares / (2.0 * rng.standard_gamma(degrees / 2))
    for i in range(whitened.size):
        whitened[i] += math.sqrt(variance) * rng.standard_normal()
    solve_lower_transposed(root, whitened)
    return variance


@kernel
def draw_loadings(data: Data, priors: Priors, state: State, work: Work, rng: Generator) -> None:
    """Draw λ and σ² in each series' equation xₜ = λ'fₜ + N(0, σ²), given the factors."""
    r = len(state.factors)
    for pattern in range(len(data.observed)):
        root = work.by_pattern[pattern]
        sum_products(state.factors, data.observed[pattern], root)
        for i in range(r):
            root[i, i] += priors.loading_precision
        cholesky(root)
    for n in range(len(data.panel)):
        free = state.loadings[n, : min(n, r)]
        if n < r:
            root = work.small[0]
            series_moments(data, state.factors, n, work.small[1])
            squares = regress_identifying(priors, work.small[1], n, root)
            for i in range(n):
                free[i] = root[n, i]
        else:
            root = work.by_pattern[data.pattern[n]]
            dot_rows(state.factors, data.panel[n], free)
            solve_lower(root, free)
            squares = priors.noise_sum_of_squares + data.squares[n] - dot(free, free)
        degrees = priors.noise_degrees + work.counts[data.pattern[n]]
        state.noise_variance[n] = _draw_regression(root, free, squares, degrees, rng)
