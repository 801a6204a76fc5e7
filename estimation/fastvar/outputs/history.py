"""Financial shocks and the historical decomposition.

In the pandemic's months the model sees macro values drawn straight across, as in the likelihood.
With the true ones, the collapse of output would be booked as a financial shock. What the straight
lines leave out is added to the pandemic's part.
"""

from collections.abc import Sequence

import numpy as np

from estimation.analysis.attribution import ROLLING_MONTHS, shapley_weights, subsets
from estimation.analysis.decomposition import lagged_regressors, recursive_shocks
from estimation.arrays import Floats, Integers
from estimation.fastvar.outputs.paths import simulate_paths
from estimation.fastvar.outputs.posterior import Draws

_MOST_APART = 3  # more macro variables share one kind of shock, as each kind doubles the work
_PANDEMIC, _BASELINE = -2, -1  # the last two parts


def shock_kinds(macro: Sequence[str]) -> list[str]:
    return [*(macro if len(macro) <= _MOST_APART else ["other"]), "financial", "pandemic"]


def _surprises(draws: Draws, draw: int) -> tuple[Floats, Floats]:
    """Return each month's (R, n) residuals and the Cholesky factors of their covariance."""
    shares = np.stack([1 - draws.weight[draw], draws.weight[draw]], axis=1)
    series = np.c_[draws.bridged.T, draws.factor[draw]]
    regressors = lagged_regressors(series, draws.lags)
    fitted = np.einsum("tr,rit->ti", shares, draws.coefficients[draw] @ regressors.T)
    covariance = np.tensordot(shares, draws.covariance[draw], 1)
    return series[draws.lags :] - fitted, np.linalg.cholesky(covariance)


def financial_shocks(draws: Draws) -> Floats:
    """Return (draw, R) shocks in that month's standard deviations.

    Where the macro equations are dropped, the factor's whole surprise is the shock.
    """
    found = np.empty(draws.weight.shape)
    for draw in range(len(found)):
        residuals, roots = _surprises(draws, draw)
        whole = residuals[:, -1] / np.linalg.norm(roots[:, -1], axis=-1)
        found[draw] = np.where(draws.macro_used, recursive_shocks(residuals, roots)[:, -1], whole)
    return found


def _shocks_by_kind(draws: Draws, draw: int) -> Floats:
    """Split the standardised shocks that reproduce the data, as (R, n, kind)."""
    residuals, roots = _surprises(draws, draw)
    shocks, dropped = recursive_shocks(residuals, roots), ~draws.macro_used
    own = shocks * draws.macro_used[:, None]
    own[dropped, -1] = residuals[dropped, -1] / roots[dropped, -1, -1]
    apart = own[..., None] * np.eye(own.shape[1])
    if len(draws.macro) > _MOST_APART:
        apart = np.stack([apart[..., :-1].sum(axis=-1), apart[..., -1]], axis=-1)
    return np.dstack([apart, shocks - own])


def _shared(
    draws: Draws, draw: int, shocks: Floats, starts: Integers, months: int, kept: slice
) -> Floats:
    """Simulate from each start with each subset of the kinds, and share out the `kept` months.

    The result is (month, n, start, each kind and then the baseline).
    """
    usual = draws.macro_used[starts + np.arange(months)[:, None]].all()
    if usual:  # Leaving out the pandemic where it has no shocks halves the work.
        shocks = shocks[..., :-1]
    (_, n, kinds), lags = shocks.shape, draws.lags
    on, series = subsets(kinds), np.vstack([draws.bridged, draws.factor[draw]])
    mixed = (shocks @ on.T).swapaxes(0, 1)
    noise = np.empty((months, n, len(starts), len(on)))
    for month in range(months):
        noise[month] = mixed.take(starts + month, axis=1)
    paths = np.empty((lags + months, *noise.shape[1:]))
    paths[:lags] = series[:, starts + np.arange(lags)[:, None]].swapaxes(0, 1)[..., None]
    simulate_paths(
        paths.reshape(lags + months, n, -1),
        *draws.model(draw),
        noise.reshape(months, n, -1),
        0.0,
        np.empty((n + 1, n, noise[0, 0].size)),
    )
    parts = np.asarray(paths[lags:][kept] @ shapley_weights(kinds))
    return np.insert(parts, _BASELINE, 0.0, axis=-1) if usual else parts


def _window_parts(draws: Draws, draw: int, shocks: Floats, window: slice) -> Floats:
    start, months = np.array([window.start]), window.stop - window.start
    return _shared(draws, draw, shocks, start, months, slice(None))[:, :, 0]


def _rolling_parts(draws: Draws, draw: int, shocks: Floats) -> Floats:
    """Decompose each month from a start of its own. The first months share the sample's."""
    (rows, n, kinds), months = shocks.shape, min(ROLLING_MONTHS, len(shocks))
    parts = np.zeros((rows, n, kinds + 1))
    parts[:months] = _window_parts(draws, draw, shocks, slice(0, months))
    starts = np.arange(1, rows - months + 1)
    touched = np.convolve(~draws.macro_used, np.ones(months), mode="valid")[1:] > 0
    for group in (starts[~touched], starts[touched]):
        if group.size:
            last = _shared(draws, draw, shocks, group, months, slice(-1, None))[0]
            parts[group + months - 1] = last.swapaxes(0, 1)
    return parts


def shapley_parts(draws: Draws, window: slice | None) -> Floats:
    """Return standardised (draw, month, n, each kind and then the baseline) parts.

    The stress weight follows each simulated path. Without a `window` the start is rolling.
    """
    found = []
    for draw in range(len(draws.factor)):
        shocks = _shocks_by_kind(draws, draw)
        found.append(
            _window_parts(draws, draw, shocks, window)
            if window
            else _rolling_parts(draws, draw, shocks)
        )
    parts = np.stack(found)
    left_out = (draws.macro - draws.bridged).T[draws.lags :] * ~draws.macro_used[:, None]
    parts[:, :, :-1, _PANDEMIC] += left_out[window or slice(None)]
    return parts
