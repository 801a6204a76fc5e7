"""Hamilton's filter and Kim's smoother for a hidden Markov chain."""

import math

import numpy as np

from estimation.arrays import Floats
from estimation.jit import kernel


def steady_state(transitions: Floats) -> Floats:
    """`transitions[i, j]` is the probability of moving from i to j."""
    count = len(transitions)
    shares = np.linalg.solve(np.eye(count) - transitions.T + 1.0, np.ones(count))
    return np.asarray(np.maximum(shares, 0.0))


@kernel
def filter_states(
    log_density: Floats, transitions: Floats, initial: Floats, filtered: Floats
) -> float:
    """Fill (T, state) probabilities given the data so far, and return the log likelihood."""
    dates, count = log_density.shape
    total = 0.0
    for t in range(dates):
        peak, mass = log_density[t, 0], 0.0
        for j in range(1, count):
            peak = max(peak, log_density[t, j])
        for j in range(count):
            expected = initial[j] if t == 0 else 0.0
            for i in range(count if t else 0):
                expected += filtered[t - 1, i] * transitions[i, j]
            filtered[t, j] = expected * math.exp(log_density[t, j] - peak)
            mass += filtered[t, j]
        for j in range(count):
            filtered[t, j] /= mass
        total += peak + math.log(mass)
    return total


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
