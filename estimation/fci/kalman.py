"""The Kalman filter, for the index as it would first have been seen.

The state is the factor with its p - 1 lags, then Harvey's three accumulators.
"""

import math

import numpy as np

from estimation.arrays import Floats, Integers
from estimation.fci.panel import (
    INITIAL_VARIANCE,
    LOADED_STATES,
    MONTH_MEAN,
    Observations,
    Parameters,
)
from estimation.fci.smoother import collapse
from estimation.kernels.jit import kernel


@kernel
def _advance(vector: Floats, dynamics: Floats, span: Integers, innovation: float) -> None:
    """Apply the week's transition, which only shifts the lags and feeds the accumulators."""
    lags, factor = dynamics.size, innovation
    for lag in range(lags):
        factor += dynamics[lag] * vector[lag]
    for lag in range(lags - 1, 0, -1):
        vector[lag] = vector[lag - 1]
    vector[0] = factor
    for state in range(1, LOADED_STATES):
        slot, covered = lags + state - 1, span[state]
        if state == MONTH_MEAN:
            vector[slot] = ((covered - 1) * vector[slot] + factor) / covered
        else:
            vector[slot] = factor + (vector[slot] if covered > 1 else 0.0)


@kernel
def _filter(
    parameters: Parameters,
    span: Integers,
    precision: Floats,
    shift: Floats,
    work: Floats,
    out: Floats,
) -> float:
    size, dynamics = work.shape[1], parameters.dynamics
    covariance, mean, column, total = work[:size], work[size], work[size + 1], 0.0
    for t in range(span.shape[1]):
        _advance(mean, dynamics, span[:, t], 0.0)
        for i in range(size):
            _advance(covariance[i], dynamics, span[:, t], 0.0)
        for i in range(size):
            _advance(covariance[:, i], dynamics, span[:, t], 0.0)
            column[i] = 0.0
        _advance(column, dynamics, span[:, t], math.sqrt(parameters.innovation_variance[0]))
        for i in range(size):
            for j in range(size):
                covariance[i, j] += column[i] * column[j]

        for state in range(LOADED_STATES):
            weight, pull = precision[state, t], shift[state, t]
            if weight > 0.0:
                slot = dynamics.size + state - 1 if state else 0
                level, variance = mean[slot], covariance[slot, slot]
                damping, surprise = 1.0 + weight * variance, pull - weight * level
                total += level * (pull - 0.5 * weight * level)
                total += 0.5 * (surprise * surprise * variance / damping - math.log(damping))
                for i in range(size):
                    column[i] = 0.5 * (covariance[i, slot] + covariance[slot, i])
                for i in range(size):
                    mean[i] += column[i] * surprise / damping
                    for j in range(size):
                        covariance[i, j] -= column[i] * column[j] * weight / damping
        out[0, t], out[1, t] = mean[0], covariance[0, 0]
    return total


def filter_factor(panel: Observations, parameters: Parameters) -> tuple[Floats, Floats, float]:
    """Return the factor's mean and variance given the data so far, and the log likelihood."""
    precision, shift = np.empty((2, *panel.span.shape))
    total = collapse(panel, parameters, precision, shift)
    lags = parameters.dynamics.size
    size = lags + LOADED_STATES - 1
    work, out = np.zeros((size + 2, size)), np.empty((2, panel.span.shape[1]))
    work[range(lags), range(lags)] = INITIAL_VARIANCE
    total += _filter(parameters, panel.span, precision, shift, work, out)
    return out[0], out[1], total
