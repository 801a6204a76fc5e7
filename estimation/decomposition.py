"""The lags, roots, recursive shocks and propagation of a VAR whose parameters vary over time.

With T dates, p lags and n variables: `series` is (T, n), `coefficients` is (T - p, n, 1 + n p)
with the constant first and then each lag.
"""

import numpy as np

from estimation.arrays import Floats


def lagged_regressors(series: Floats, lags: int) -> Floats:
    """(T - p, 1 + n p)."""
    dates = len(series)
    lagged = (series[lags - lag : dates - lag] for lag in range(1, lags + 1))
    return np.hstack([np.ones((dates - lags, 1)), *lagged])


def largest_roots(lag_coefficients: Floats) -> Floats:
    """The modulus of the companion matrix's largest eigenvalue, for (..., n, n p) coefficients."""
    n, size = lag_coefficients.shape[-2:]
    companion = np.broadcast_to(
        np.eye(size, k=-n), (*lag_coefficients.shape[:-2], size, size)
    ).copy()
    companion[..., :n, :] = lag_coefficients
    return np.asarray(np.abs(np.linalg.eigvals(companion)).max(axis=-1))


def recursive_shocks(residuals: Floats, roots: Floats) -> Floats:
    """Solve Lₜ uₜ = εₜ for every date, with Lₜ lower triangular."""
    shocks = np.empty_like(residuals)
    for i in range(residuals.shape[-1]):
        explained = np.einsum("...j,...j", roots[..., i, :i], shocks[..., :i])
        shocks[..., i] = (residuals[..., i] - explained) / roots[..., i, i]
    return shocks


def propagate(parts: Floats, coefficients: Floats) -> None:
    """Add to (T, ..., n, component) impulses what the lags carry forward, in place."""
    lags = len(parts) - len(coefficients)
    for t in range(lags, len(parts)):
        lagged = np.concatenate(list(parts[t - lags : t][::-1]), axis=-2)
        parts[t] += coefficients[t - lags, ..., 1:] @ lagged
