"""Financial shocks and the historical decomposition. Both cover the pandemic's months too."""

import numpy as np

from estimation.arrays import Floats
from estimation.decomposition import decompose, lagged_regressors, propagate, recursive_shocks
from estimation.fastvar.draws import Draws


def financial_shocks(draws: Draws) -> Floats:
    """(draw, R), in standard deviations of each month's shock."""
    found = np.empty_like(draws.weight)
    for draw, weight in enumerate(draws.weight):
        series, shares = draws.series(draw).T, np.stack([1 - weight, weight], axis=1)
        by_regime = lagged_regressors(series, draws.lags) @ draws.coefficients[draw].mT
        residuals = series[draws.lags :] - np.einsum("tr,rti->ti", shares, by_regime)
        roots = np.linalg.cholesky(np.tensordot(shares, draws.covariance[draw], 1))
        found[draw] = recursive_shocks(residuals, roots)[:, -1]
    return found


def financial_contributions(draws: Draws, shocks: Floats, spacing: int) -> Floats:
    """(draw, R, n) what each draw's own financial shocks contribute, for evenly spaced draws."""
    shares = np.stack([1 - draws.weight, draws.weight])[:, ::spacing]
    coefficients, covariance = (
        np.einsum("rdt,drij->tdij", shares, by_regime[::spacing])
        for by_regime in (draws.coefficients, draws.covariance)
    )
    parts = np.zeros((draws.factor.shape[1], *covariance.shape[1:3], 1))
    parts[draws.lags :, :, -1, 0] = (
        np.linalg.cholesky(covariance)[..., -1, -1] * shocks[::spacing].T
    )
    with np.errstate(over="ignore", invalid="ignore"):
        propagate(parts, coefficients)
    return parts[draws.lags :, :, :, 0].swapaxes(0, 1)


def mean_decomposition(draws: Draws) -> tuple[Floats, Floats]:
    """The variables (R, n) and their contributions, at each month's posterior mean parameters.

    Averaging each draw's own decomposition would not do. A fifth of the draws can be slightly
    explosive, and over forty years their contributions grow into huge numbers that cancel.
    """

    def mean_by_date(by_regime: Floats) -> Floats:
        calm = np.tensordot(1 - draws.weight, by_regime[:, 0], (0, 0))
        return (calm + np.tensordot(draws.weight, by_regime[:, 1], (0, 0))) / len(by_regime)

    series = np.c_[draws.macro.T, draws.factor.mean(axis=0)]
    parts = decompose(series, mean_by_date(draws.coefficients), mean_by_date(draws.covariance))
    return series[draws.lags :], parts
