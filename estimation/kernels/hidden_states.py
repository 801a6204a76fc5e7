"""Hamilton's filter and Kim's smoother for a hidden Markov chain."""

import math

import numpy as np

from estimation.arrays import Floats
from estimation.kernels.elementary import exp
from estimation.kernels.jit import inlined, kernel

_SMALLEST_LOG_RATIO = -500.0  # between two states' densities, so that no date is impossible


def steady_state(transitions: Floats) -> Floats:
    """Return the long-run shares, where `transitions[i, j]` is the chance of going i to j."""
    count = len(transitions)
    shares = np.linalg.solve(np.eye(count) - transitions.T + 1.0, np.ones(count))
    return np.asarray(np.maximum(shares, 0.0))


@kernel
def _relative_densities(densities: Floats, peaks: Floats) -> float:
    """Turn log densities into shares of each date's highest. Return the highest logs' sum."""
    count, dates = densities.shape
    total = 0.0
    peaks[:] = -math.inf
    for j in range(count):
        for t in range(dates):
            peaks[t] = max(peaks[t], densities[j, t])
    for j in range(count):
        for t in range(dates):
            densities[j, t] = exp(max(densities[j, t] - peaks[t], _SMALLEST_LOG_RATIO))
    for t in range(dates):
        total += peaks[t]
    return total


@inlined
def _forward(
    densities: Floats, transitions: Floats, initial: Floats, filtered: Floats, count: int
) -> float:
    """Apply pₜ ∝ densityₜ P'pₜ₋₁. A date is normalised one step late, which is faster."""
    total, product, mass = 0.0, 1.0, 0.0
    for j in range(count):
        filtered[0, j] = initial[j] * densities[j, 0]
        mass += filtered[0, j]
    for t in range(len(filtered) - 1):
        product *= mass
        if product < 1e-30:
            total, product = total + math.log(product), 1.0
        scale, mass = 1.0 / mass, 0.0
        for j in range(count):
            expected = 0.0
            for i in range(count):
                expected += filtered[t, i] * transitions[i, j]
            filtered[t + 1, j] = expected * scale * densities[j, t + 1]
            mass += filtered[t + 1, j]
        for j in range(count):
            filtered[t, j] *= scale
    for j in range(count):
        filtered[-1, j] /= mass
    return total + math.log(product * mass)


@kernel
def filter_states(
    log_density: Floats, transitions: Floats, initial: Floats, filtered: Floats, scratch: Floats
) -> float:
    """Fill (T, state) probabilities given the data so far, and return the log likelihood.

    `log_density` is (state, T). It is overwritten, and so is `scratch`, which is (T,).
    """
    total = _relative_densities(log_density, scratch)
    if initial.size == 4:  # the usual number, for which the compiler unrolls the loops
        return total + _forward(log_density, transitions, initial, filtered, 4)
    return total + _forward(log_density, transitions, initial, filtered, initial.size)


@kernel
def smooth_states(filtered: Floats, transitions: Floats, smoothed: Floats, moves: Floats) -> None:
    """Fill the probabilities given all data, and the expected number of moves from i to j."""
    dates, count = filtered.shape
    for i in range(count):
        smoothed[dates - 1, i] = filtered[dates - 1, i]
        for j in range(count):
            moves[i, j] = 0.0
    for t in range(dates - 2, -1, -1):
        for i in range(count):
            smoothed[t, i] = 0.0
        for j in range(count):
            expected = 1e-300
            for i in range(count):
                expected += filtered[t, i] * transitions[i, j]
            for i in range(count):
                both = filtered[t, i] * transitions[i, j] * smoothed[t + 1, j] / expected
                smoothed[t, i] += both
                moves[i, j] += both
