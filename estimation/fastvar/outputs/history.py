"""Financial shocks and the historical decomposition.

In the pandemic's months the factor's equation sees macro values drawn straight across, as in the
likelihood. With the true ones, the collapse of output would be booked as a financial shock.
"""

import numpy as np

from estimation.analysis.decomposition import lagged_regressors, propagate, recursive_shocks
from estimation.arrays import Floats
from estimation.fastvar.outputs.posterior import Draws


def _residuals(macro: Floats, factor: Floats, coefficients: Floats) -> Floats:
    """Return the (R, n) residuals under each month's own (R, n, 1 + n p) coefficients."""
    series, lags = np.c_[macro.T, factor], len(factor) - len(coefficients)
    return np.asarray(series[lags:] - np.matvec(coefficients, lagged_regressors(series, lags)))


def _structural(
    draws: Draws, factor: Floats, coefficients: Floats, covariance: Floats
) -> tuple[Floats, Floats]:
    """Return each month's impact matrix and shocks. A dropped macro equation has no shock."""
    roots = np.linalg.cholesky(covariance)
    residuals = _residuals(draws.bridged, factor, coefficients)
    shocks, dropped = recursive_shocks(residuals, roots), ~draws.macro_used
    roots[dropped, -1, -1] = np.sqrt(covariance[dropped, -1, -1])
    shocks[dropped] = 0.0
    shocks[dropped, -1] = residuals[dropped, -1] / roots[dropped, -1, -1]
    return roots, shocks


def financial_shocks(draws: Draws) -> tuple[Floats, Floats]:
    """Return (draw, R) shocks in that month's standard deviations, and in the factor's units."""
    found = np.empty((2, *draws.weight.shape))
    for draw, weight in enumerate(draws.weight):
        shares = np.stack([1 - weight, weight], axis=1)
        by_date = (
            np.tensordot(shares, one[draw], 1) for one in (draws.coefficients, draws.covariance)
        )
        roots, shocks = _structural(draws, draws.factor[draw], *by_date)
        found[:, draw] = shocks[:, -1], shocks[:, -1] * roots[:, -1, -1]
    return found[0], found[1]


def financial_contributions(draws: Draws, surprises: Floats, spacing: int) -> Floats:
    """Return what its own financial shocks add to each evenly spaced draw, as (draw, R, n)."""
    shares = np.stack([1 - draws.weight, draws.weight])[:, ::spacing]
    coefficients = np.einsum("rdt,drij->tdij", shares, draws.coefficients[::spacing])
    parts = np.zeros((draws.factor.shape[1], *coefficients.shape[1:3], 1))
    parts[draws.lags :, :, -1, 0] = surprises[::spacing].T
    with np.errstate(over="ignore", invalid="ignore"):
        propagate(parts, coefficients)
    return parts[draws.lags :, :, :, 0].swapaxes(0, 1)


def mean_decomposition(draws: Draws) -> tuple[Floats, Floats]:
    """Return the (R, n) variables and their parts: each shock, the pandemic and the baseline.

    It is at each month's posterior mean parameters. Averaging each draw's own decomposition would
    not do: a fifth of the draws can be slightly explosive, and over forty years their
    contributions grow into huge numbers that cancel.
    """

    def mean_by_date(by_regime: Floats) -> Floats:
        calm = np.tensordot(1 - draws.weight, by_regime[:, 0], (0, 0))
        return (calm + np.tensordot(draws.weight, by_regime[:, 1], (0, 0))) / len(by_regime)

    factor = draws.factor.mean(axis=0)
    coefficients = mean_by_date(draws.coefficients)
    lags = draws.lags
    roots, shocks = _structural(draws, factor, coefficients, mean_by_date(draws.covariance))
    series = np.c_[draws.macro.T, factor]
    parts = np.zeros((*series.shape, series.shape[1] + 2))
    parts[lags:, :, :-2] = roots * shocks[:, None, :]
    unexplained = _residuals(draws.macro, factor, coefficients) - parts[lags:].sum(axis=-1)
    parts[lags:, :, -2] = unexplained * ~draws.macro_used[:, None]
    parts[:lags, :, -1], parts[lags:, :, -1] = series[:lags], coefficients[:, :, 0]
    propagate(parts, coefficients)
    return series[lags:], parts[lags:]
