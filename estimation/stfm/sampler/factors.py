"""Drawing all quarters' factors at once, from their banded precision matrix."""

import math

from numpy.random import Generator

from estimation.kernels.elementary import sum_of_logs
from estimation.kernels.jit import inlined, kernel
from estimation.kernels.linalg import (
    banded_cholesky,
    banded_solve_lower,
    banded_solve_lower_transposed,
    dot,
)
from estimation.stfm.sampler.state import Data, Priors, State, Work


@kernel
def _add_measurements(data: Data, state: State, work: Work) -> None:
    """Add Λ'H⁻¹Λ over each quarter's observed series to the band. Put Λ'H⁻¹x in `work.path`."""
    r, dates = state.factors.shape
    work.by_pattern[:] = 0.0
    work.projected[:] = 0.0
    loadings, variance, last = state.loadings, state.noise_variance, len(data.panel) - 1
    for n in range(last + 1):
        block = work.by_pattern[data.pattern[n]]
        for i in range(r):
            weighted = loadings[n, i] / variance[n]
            for j in range(i + 1):
                block[i, j] += weighted * loadings[n, j]
    for n in range(0, last + 1, 4):  # four series at a time, to store less often
        k, m, p = min(n + 1, last), min(n + 2, last), min(n + 3, last)
        w, x, y, z = data.panel[n], data.panel[k], data.panel[m], data.panel[p]
        for i in range(r):
            a, b = loadings[n, i] / variance[n], (k > n) * loadings[k, i] / variance[k]
            c, d = (m > k) * loadings[m, i] / variance[m], (p > m) * loadings[p, i] / variance[p]
            target = work.projected[i]
            for t in range(dates):
                target[t] += a * w[t] + b * x[t] + c * y[t] + d * z[t]
    total = work.small[0]
    total[:] = 0.0
    for t in range(dates):
        for pattern in range(len(data.observed)):
            change = data.observed[pattern, t] - (data.observed[pattern, t - 1] if t else 0.0)
            if change:
                for i in range(r):
                    for j in range(i + 1):
                        total[i, j] += change * work.by_pattern[pattern, i, j]
        for i in range(r):
            work.path[t * r + i] = work.projected[i, t]
            for j in range(i + 1):
                work.band[t * r + i, i - j] += total[i, j]


@inlined
def _add_quarters(state: State, work: Work, r: int, lags: int) -> None:
    """A quarter's shocks are G times its own and the p earlier factors, so G'G joins the band."""
    past, calm, stress = r * lags, state.coefficients[0], state.coefficients[1]
    for t in range(work.weight.size):
        weight, block = work.weight[t], work.band[t * r :]
        for i in range(r):
            for lag in range(lags):
                for j in range(r):
                    k = lag * r + j
                    mixed = calm[i, k] + weight * (stress[i, k] - calm[i, k])
                    work.filter[i, past - (lag + 1) * r + j] = mixed
            block[past + i, 0] += 1.0
            for a in range(past):
                block[past + i, past + i - a] -= work.filter[i, a]
        for a in range(past):
            for b in range(a + 1):
                total = 0.0
                for i in range(r):
                    total += work.filter[i, a] * work.filter[i, b]
                block[a, a - b] += total


@kernel
def _add_transitions(data: Data, priors: Priors, state: State, work: Work) -> None:
    r = len(state.factors)
    for k in range(r * data.lags):
        work.band[k, 0] += priors.initial_precision
    if r == 4 and data.lags == 1:  # the usual size, for which the compiler unrolls the loops
        _add_quarters(state, work, 4, 1)
    else:
        _add_quarters(state, work, r, data.lags)


@kernel
def _log_likelihood(data: Data, state: State, work: Work) -> float:
    """Return the log likelihood with the factors integrated out, up to a constant."""
    total = 0.5 * dot(work.path, work.path) + sum_of_logs(work.band[:, 0])
    for n in range(len(data.panel)):
        variance = state.noise_variance[n]
        total -= (
            work.counts[data.pattern[n]] * math.log(variance) + data.squares[n] / variance
        ) / 2
    return total


@kernel
def factor_posterior(data: Data, priors: Priors, state: State, work: Work) -> float:
    """Leave L in `work.band` and L' times the mean in `work.path`, for the precision LL'.

    Returns the log likelihood of the parameters, or minus infinity if there is no such L.
    """
    work.band[:] = 0.0
    _add_measurements(data, state, work)
    _add_transitions(data, priors, state, work)
    if not banded_cholesky(work.band):
        return -math.inf
    banded_solve_lower(work.band, work.path)
    return _log_likelihood(data, state, work)


@kernel
def draw_factors(state: State, work: Work, rng: Generator) -> None:
    """Draw the factors from the normal distribution that `factor_posterior` left in `work`."""
    for k in range(work.path.size):
        work.path[k] += rng.standard_normal()
    banded_solve_lower_transposed(work.band, work.path)
    r, dates = state.factors.shape
    for t in range(dates):
        for i in range(r):
            state.factors[i, t] = work.path[t * r + i]
