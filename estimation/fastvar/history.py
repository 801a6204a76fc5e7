"""Structural shocks and the historical decomposition, given each draw's path of regime weights."""

import numpy as np

from estimation.arrays import Floats
from estimation.decomposition import propagate
from estimation.fastvar.draws import Draws


def decompose_draw(draws: Draws, draw: int) -> tuple[Floats, Floats]:
    """Shocks (R, n) in standard deviations, and contributions (R, n, n + 1).

    The components are each equation's shock and, last, the baseline: the constants and the
    starting values. They add up to the data, the pandemic's included.
    """
    lags, series = draws.lags, draws.series(draw).T
    dates, n = series.shape
    weight = draws.weight[draw][:, None, None]
    coefficients = (1 - weight) * draws.coefficients[draw, 0] + weight * draws.coefficients[draw, 1]
    covariance = (1 - weight) * draws.covariance[draw, 0] + weight * draws.covariance[draw, 1]
    constants, slopes = coefficients[:, :, 0], np.ascontiguousarray(coefficients[:, :, 1:])
    lagged = np.hstack([series[lags - lag : dates - lag] for lag in range(1, lags + 1)])
    residuals = series[lags:] - constants - np.einsum("tij,tj->ti", slopes, lagged)
    roots = np.linalg.cholesky(covariance)
    shocks = np.empty_like(residuals)
    for i in range(n):
        explained = np.einsum("tj,tj->t", roots[:, i, :i], shocks[:, :i])
        shocks[:, i] = (residuals[:, i] - explained) / roots[:, i, i]

    parts = np.zeros((dates, n, n + 1))
    parts[:lags, :, n] = series[:lags]
    parts[lags:, :, n] = constants
    parts[lags:, :, :n] = roots * shocks[:, None, :]
    propagate(parts, slopes)
    return shocks, parts[lags:]


def decompose(draws: Draws) -> tuple[Floats, Floats]:
    """Every draw's financial shock (draw, R), and the mean contributions."""
    financial, total = [], 0.0
    for draw in range(len(draws.factor)):
        shocks, parts = decompose_draw(draws, draw)
        financial.append(shocks[:, -1])
        total = total + parts
    return np.array(financial), np.asarray(total) / len(financial)
