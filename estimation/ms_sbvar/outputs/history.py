"""Shocks, the historical decomposition and counterfactual paths, draw by draw.

Given a draw's path of regimes the VAR is linear, so each draw's parts add up to the data.
"""

import numpy as np

from estimation.arrays import Floats, SmallIntegers
from estimation.kernels.jit import kernel
from estimation.ms_sbvar.outputs.draws import Draws

_LARGEST = 1e100


@kernel
def _propagate(parts: Floats, reduced: Floats, path: SmallIntegers) -> None:
    """Add to (draw, component, p + T, n) impulses what the lags carry forward."""
    count, components, dates, n = parts.shape
    lags = dates - path.shape[1]
    for draw in range(count):
        for t in range(lags, dates):
            coefficients = reduced[draw, path[draw, t - lags]]
            for component in range(components):
                values = parts[draw, component]
                for i in range(n):
                    total = values[t, i]
                    for lag in range(lags):
                        for j in range(n):
                            total += coefficients[i, 1 + lag * n + j] * values[t - 1 - lag, j]
                    values[t, i] = min(max(total, -_LARGEST), _LARGEST)


def financial_shocks(draws: Draws) -> tuple[Floats, Floats]:
    """(draw, T) in standard deviations of that month's shock, and in the variable's own units."""
    financial, path = draws.financial, draws.coefficient_path
    shocks = draws.direction * draws.disturbances[..., financial]
    return (
        shocks / draws.along(draws.shock_scale[..., financial], draws.variance_path),
        shocks * draws.along(draws.impact[..., financial, financial], path),
    )


def decompose(draws: Draws) -> Floats:
    """(draw, component, T, n): each variable's shock, the pandemic and the baseline."""
    (dates, n), path, lags = draws.series.shape, draws.coefficient_path, draws.lags
    parts = np.zeros((len(path), n + 2, dates, n))
    impulses = draws.along(draws.impact, path) * draws.disturbances[:, :, None, :]
    parts[:, :n, lags:] = impulses.transpose(0, 3, 1, 2)
    parts[:, n, lags:] = np.matvec(draws.along(draws.impact, path), draws.pandemic(path))
    parts[:, -1, :lags] = draws.series[:lags]
    parts[:, -1, lags:] = draws.along(draws.reduced[..., 0], path)
    _propagate(parts, draws.reduced, np.ascontiguousarray(path))
    return parts[:, :, lags:]


def replay(draws: Draws, window: slice, calm: bool, no_shocks: bool) -> Floats:
    """(draw, date, n) over a window of the T dates, starting from the data before it."""
    path, shocks = draws.coefficient_path.copy(), draws.disturbances[:, window].copy()
    if calm and draws.stress_chain == "coefficients":
        path[:] = draws.coefficient_stay.shape[1] - 1
    elif calm:
        actual = draws.along(draws.shock_scale, draws.variance_path[:, window])
        shocks *= draws.shock_scale[:, -1:] / actual
    if no_shocks:
        shocks[..., draws.financial] = 0.0
    shocks, path = shocks + draws.pandemic(path)[:, window], path[:, window].copy()
    impulses = np.matvec(draws.along(draws.impact, path), shocks)
    before = draws.series[window.start : window.start + draws.lags]
    parts = np.empty((len(path), 1, draws.lags + path.shape[1], before.shape[1]))
    parts[:, 0, : draws.lags] = before
    parts[:, 0, draws.lags :] = impulses + draws.along(draws.reduced[..., 0], path)
    _propagate(parts, draws.reduced, path)
    return parts[:, 0, draws.lags :]
