"""The normalised prior, the posterior's kernel, and the constant model's marginal density."""

import math
from functools import cache

import numpy as np
from scipy import integrate, special

from estimation.arrays import Flags, Floats
from estimation.ms_sbvar.sampler.likelihood import log_likelihoods
from estimation.ms_sbvar.sampler.problem import Problem
from estimation.ms_sbvar.sampler.state import Data, Parameters, new_parameters, new_work, unpack

_FIXED, _PLAIN, _LOG, _LOGIT = range(4)  # how a parameter enters `Coordinates`


@cache
def chance_of_calmer(equations: int) -> float:
    """Return the chance that a product of so many Gamma(1, 1) precisions is above 1.

    Its log has the characteristic function Γ(1 + it)ⁿ, which Gil-Pelaez's formula inverts.
    """

    def integrand(t: float) -> float:
        return float(np.exp(equations * special.loggamma(1 + 1j * t)).imag / t)

    return float(0.5 + integrate.quad(integrand, 0, 30)[0] / math.pi)


def block_sizes(data: Data) -> dict[int, int]:
    first = len(data.columns) - len(data.used) + 1
    return {int(block): first + j for row in data.block for j, block in enumerate(row)}


def _log_normaliser(precision: Floats) -> float:
    """Return the log constant of a block's prior. The 2 is for its positive diagonal element."""
    log_determinant = np.linalg.slogdet(precision)[1]
    return float(math.log(2) + (log_determinant - len(precision) * math.log(2 * math.pi)) / 2)


def _in_support(data: Data, parameters: Parameters) -> Flags:
    n = len(data.used)
    diagonal = parameters.coefficients[:, data.block, len(data.columns) - n + np.arange(n)]
    ranked = (diagonal[..., data.ranks_regimes].prod(axis=-1), parameters.precisions.prod(axis=-1))
    ordered = [(np.diff(values) > 0).all(axis=-1) for values in ranked]
    return np.asarray((diagonal > 0).all(axis=(1, 2)) & ordered[0] & ordered[1])


def _restricted_blocks(problem: Problem) -> dict[int, int]:
    """Map each block whose lags are multiples to the block that they are multiples of."""
    blocks = problem.data.block if problem.priors.proportional.size else problem.data.block[-1:]
    pairs = (pair for row in blocks for pair in zip(row, blocks[-1], strict=True))
    return {int(own): int(shared) for own, shared in pairs if own != shared}


def _multiples(coefficients: Floats, block: int, shared: int, n: int) -> Floats:
    """Recover δ from the first lag. It is 1 at a chain's start, where all lags are 0."""
    own, whole = (coefficients[..., i, 1 : 1 + n] for i in (block, shared))
    return np.asarray(np.divide(own, whole, out=np.ones_like(own), where=whole != 0))


def log_prior(problem: Problem, parameters: Parameters) -> Floats:
    """Return each draw's log prior, normalised over the region where regimes are in order.

    Coefficient regimes' shocks are exchangeable, so each order has the chance 1 / k!. Of the
    variance regimes only the k - 1 free ones are, and each must be calmer than the first.
    """
    (regimes, n), free = problem.data.block.shape, parameters.precisions.shape[1] - 1
    total = -parameters.precisions[:, 1:].sum(axis=(1, 2))
    total += math.lgamma(regimes + 1) + math.lgamma(free + 1) - free * math.log(chance_of_calmer(n))
    restricted = _restricted_blocks(problem)
    for block, size in block_sizes(problem.data).items():
        precision, values = problem.prior_precision[:size, :size], parameters.coefficients[:, block]
        if block in restricted:
            multiples = _multiples(parameters.coefficients, block, restricted[block], n)
            values = np.c_[values[:, :1], multiples - 1, values[:, values.shape[1] - n : size]]
            size = values.shape[1]
            precision = np.diag(problem.priors.proportional[:size])
        squares = np.einsum("di,di->d", values[:, :size] @ precision, values[:, :size])
        total += _log_normaliser(precision) - squares / 2
    staying = problem.priors.staying
    for stay in (parameters.coefficient_stay, parameters.variance_stay):
        if stay.shape[1] > 1:
            total += (math.log(staying) + special.xlogy(staying - 1, stay)).sum(axis=1)
    return np.where(_in_support(problem.data, parameters), total, -np.inf)


def log_unit_jacobian(problem: Problem) -> float:
    """Return the log Jacobian from the kernels' units to the paper's logs and fractions."""
    return float(-problem.data.used.sum(axis=1) @ np.log(problem.scale / problem.paper_unit))


class Coordinates:
    """This maps free parameters to unbounded ones: precisions to logs and chances to logits.

    A restricted block has its multiples δ in place of its lags.
    """

    def __init__(self, problem: Problem, variance_regimes: int) -> None:
        self._problem, self._regimes = problem, variance_regimes
        kinds = new_parameters(problem.data, variance_regimes)
        self._fixed = kinds.values.copy()
        kinds.values[:] = _FIXED
        for block, size in block_sizes(problem.data).items():
            kinds.coefficients[block, :size] = _PLAIN
        self._restricted, self._n = _restricted_blocks(problem), len(problem.scale)
        kinds.coefficients[list(self._restricted), 1 + self._n : -self._n] = _FIXED
        kinds.precisions[1:] = _LOG
        for stay in (kinds.coefficient_stay, kinds.variance_stay):
            stay[:] = _LOGIT if stay.size > 1 else _FIXED
        self._free = kinds.values != _FIXED
        self._logs, self._logits = (kinds.values[self._free] == kind for kind in (_LOG, _LOGIT))

    def of(self, values: Floats) -> Floats:
        values, n = values.copy(), self._n
        blocks = unpack(values, self._problem.data, self._regimes).coefficients
        for block, shared in self._restricted.items():
            blocks[..., block, 1 : 1 + n] = _multiples(blocks, block, shared, n)
        points = values[..., self._free]
        points[..., self._logs] = np.log(points[..., self._logs])
        points[..., self._logits] = special.logit(points[..., self._logits])
        return np.asarray(points)

    def log_kernel(self, points: Floats) -> Floats:
        """Return the log of prior times likelihood at the points, in the paper's units."""
        problem, free = self._problem, points.copy()
        logs, logits = points[:, self._logs], points[:, self._logits]
        free[:, self._logs], free[:, self._logits] = np.exp(logs), special.expit(logits)
        values = np.tile(self._fixed, (len(points), 1))
        values[:, self._free] = free
        draws, n = unpack(values, problem.data, self._regimes), self._n
        for block, shared in self._restricted.items():
            lags, own = draws.coefficients[:, shared, 1:-n], draws.coefficients[:, block, 1:-n]
            own[:] = lags * np.tile(own[:, :n], lags.shape[1] // n)
        total = log_prior(problem, draws) + logs.sum(axis=1)
        total += (special.log_expit(logits) + special.log_expit(-logits)).sum(axis=1)

        possible, parameters = np.isfinite(total), new_parameters(problem.data, self._regimes)
        found, work = np.empty(possible.sum()), new_work(problem.data, parameters)
        log_likelihoods(problem.data, parameters, work, values[possible], found)
        total[possible] += np.nan_to_num(found, nan=-np.inf) + log_unit_jacobian(problem)
        return np.asarray(total)


def constant_log_density(problem: Problem) -> float:
    """Return the log marginal data density with no regimes, which has a closed form.

    With an equation's posterior precision LL' and w = L'θ, the integrand is a standard normal
    times the last element of w to the power T.
    """
    data, total = problem.data, log_unit_jacobian(problem)
    for j, used in enumerate(data.used):
        size, dates = block_sizes(data)[j], used.sum()
        prior, columns = problem.prior_precision[:size, :size], data.columns[:size]
        diagonal = np.log(np.diag(np.linalg.cholesky(prior + (columns * used) @ columns.T)))
        total += _log_normaliser(prior) + (size - 1 - dates) * math.log(2 * math.pi) / 2
        total += (dates - 1) / 2 * math.log(2) + math.lgamma((dates + 1) / 2)
        total -= diagonal.sum() + dates * diagonal[-1]
    return float(total)
