"""The likelihood, with the regimes summed out by Hamilton's filter."""

import math

from estimation.arrays import Floats
from estimation.kernels.hidden_states import filter_states
from estimation.kernels.jit import inlined, kernel
from estimation.kernels.linalg import add_scaled, copy_into
from estimation.ms_sbvar.sampler.state import Data, Parameters, Work

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


@kernel
def square_residuals(data: Data, coefficients: Floats, squares: Floats) -> None:
    regimes, n = data.block.shape
    for j in range(n):
        for regime in range(regimes if data.block[-1, j] != j else 1):
            block, found = coefficients[data.block[regime, j]], squares[data.block[regime, j]]
            size = len(data.columns) - n + j + 1
            found[:] = 0.0
            for i in range(size % 4):
                add_scaled(found, data.columns[i], block[i])
            for i in range(size % 4, size, 4):  # four at a time, to store less often
                z, a, b, c, d = data.columns[i:], block[i], block[i + 1], block[i + 2], block[i + 3]
                for t in range(found.size):
                    found[t] += a * z[0, t] + b * z[1, t] + c * z[2, t] + d * z[3, t]
            for t in range(found.size):
                found[t] *= found[t] * data.used[j, t]


@kernel
def move_probability(stay: Floats, origin: int, destination: int) -> float:
    """A chain stays, or moves to a neighbouring regime with even odds."""
    if origin == destination:
        return float(stay[origin])
    if abs(origin - destination) > 1:
        return 0.0
    return float((1.0 - stay[origin]) * (0.5 if 0 < origin < stay.size - 1 else 1.0))


@kernel
def _fill_densities(data: Data, parameters: Parameters, work: Work) -> None:
    """Fill each state's log N(θ'z; 0, 1 / ξ²) at each date, and its chances of moving."""
    n, variance_regimes = len(data.used), len(parameters.precisions)
    for state in range(len(work.log_density)):
        regime, variances = divmod(state, variance_regimes)
        density = work.log_density[state]
        density[:] = 0.0
        for j in range(n):
            block, precision = data.block[regime, j], parameters.precisions[variances, j]
            diagonal = parameters.coefficients[block, len(data.columns) - n + j]
            peak = 0.5 * math.log(diagonal * diagonal * precision) - _LOG_ROOT_TWO_PI
            for t in range(density.size):
                density[t] += peak * data.used[j, t] - 0.5 * precision * work.squares[block, t]
        for other in range(len(work.log_density)):
            work.transitions[state, other] = move_probability(
                parameters.coefficient_stay, regime, other // variance_regimes
            ) * move_probability(parameters.variance_stay, variances, other % variance_regimes)


@inlined
def log_likelihood(data: Data, parameters: Parameters, work: Work) -> float:
    """Return the log likelihood, and leave squared residuals and filtered chances in `work`."""
    square_residuals(data, parameters.coefficients, work.squares)
    _fill_densities(data, parameters, work)
    return filter_states(
        work.log_density, work.transitions, work.initial, work.filtered, work.peaks
    )


@kernel
def log_likelihoods(
    data: Data, parameters: Parameters, work: Work, values: Floats, found: Floats
) -> None:
    """Fill `found` with the log likelihood of each row of `values`."""
    for draw in range(len(values)):
        copy_into(parameters.values, values[draw])
        found[draw] = log_likelihood(data, parameters, work)
