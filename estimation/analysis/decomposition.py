"""The lags, roots, recursive shocks and propagation of a VAR whose parameters vary over time.

With T dates, p lags and n variables: `series` is (T, n), `coefficients` is (T - p, n, 1 + n p)
with the constant first and then each lag.
"""

import numpy as np

from estimation.arrays import Floats

_LARGEST = 1e100  # explosive responses stop here, so that they do not overflow
_SQUARINGS = 26  # for about six digits


def lagged_regressors(series: Floats, lags: int) -> Floats:
    """Return the constant and each lag of the series, shaped (T - p, 1 + n p)."""
    dates = len(series)
    lagged = (series[lags - lag : dates - lag] for lag in range(1, lags + 1))
    return np.hstack([np.ones((dates - lags, 1)), *lagged])


def largest_roots(lag_coefficients: Floats) -> Floats:
    """Return the companion matrix's largest root in modulus, for (..., n, n p) coefficients.

    It is the limit of ‖Mᵏ‖^(1/k). Squaring gets there several times faster than finding the roots.
    """
    (*stack, n, size), logs = lag_coefficients.shape, 0.0
    power = np.tile(np.eye(size, k=-n), (*stack, 1, 1))
    power[..., :n, :] = lag_coefficients
    for step in range(_SQUARINGS):
        if step % 4 == 0 or step == _SQUARINGS - 1:
            norm = np.sqrt(np.einsum("...ij,...ij", power, power)) + 1e-300
            power, logs = power / norm[..., None, None], logs + np.log(norm) / 2.0**step
        power = power @ power
    return np.asarray(np.exp(logs))


def recursive_shocks(residuals: Floats, roots: Floats) -> Floats:
    """Solve Lₜ uₜ = εₜ for every date, with Lₜ lower triangular."""
    shocks = np.empty_like(residuals)
    for i in range(residuals.shape[-1]):
        explained = np.einsum("...j,...j", roots[..., i, :i], shocks[..., :i])
        shocks[..., i] = (residuals[..., i] - explained) / roots[..., i, i]
    return shocks


def propagate(parts: Floats, coefficients: Floats) -> None:
    """Add what the lags carry forward to (T, ..., n, component) impulses, in place."""
    lags = len(parts) - len(coefficients)
    for t in range(lags, len(parts)):
        lagged = np.concatenate(list(parts[t - lags : t][::-1]), axis=-2)
        parts[t] += coefficients[t - lags, ..., 1:] @ lagged


def carry_forward(lagged: Floats, impact: Floats, last: int, moves: Floats | None = None) -> Floats:
    """Return responses (..., n, shock, horizon) up to `last`, for (..., n, n p) lag coefficients.

    `moves` are the transition matrices of an exogenous chain of regimes, the axis before n. Each
    regime's part is then its probability times its response, and they sum to the expected one.
    """
    n, found = impact.shape[-2], [impact]
    state = np.zeros((*impact.shape[:-2], lagged.shape[-1], impact.shape[-1]))
    state[..., :n, :] = impact
    for _ in range(last):
        if moves is not None:
            state = (moves.mT @ state.reshape(*state.shape[:-2], -1)).reshape(state.shape)
        found.append((lagged @ state).clip(-_LARGEST, _LARGEST))
        state = np.concatenate([found[-1], state[..., :-n, :]], axis=-2)
    return np.stack(found, axis=-1)
