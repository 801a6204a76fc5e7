"""Shocks, the historical decomposition and counterfactual paths, draw by draw.

Given a draw's path of regimes the VAR is linear, so each draw's parts add up to the data.
"""

import numpy as np
import pandas as pd
import xarray as xr

from estimation.analysis.tables import bands
from estimation.arrays import Floats, SmallIntegers
from estimation.errors import InputError
from estimation.kernels.jit import kernel
from estimation.ms_sbvar.outputs.posterior import Draws, stored_draws
from estimation.ms_sbvar.spec import CounterfactualOptions

_LARGEST = 1e100
_DRAWS_PER_CHAIN = 250
_MONTHS_BEFORE_LARGEST_SHOCK = 18
_USUAL_MONTHS = 60
_A_YEAR = 12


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
    """Return (draw, T) shocks in that month's standard deviations, and in their own units."""
    financial, path = draws.financial, draws.coefficient_path
    shocks = draws.direction * draws.disturbances[..., financial]
    return (
        shocks / draws.along(draws.shock_scale[..., financial], draws.variance_path),
        shocks * draws.along(draws.impact[..., financial, financial], path),
    )


def decompose(draws: Draws) -> Floats:
    """Return (draw, component, T, n) parts: each shock, the pandemic and the baseline."""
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
    """Simulate (draw, date, n) paths over a window of the T dates, from the data before it."""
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


def _window(options: CounterfactualOptions, draws: Draws, months: pd.DatetimeIndex) -> slice:
    chosen = {"window_start": options.window_start, "window_end": options.window_end}
    places: dict[str, int] = {}
    for key, day in chosen.items():
        if day:
            places[key] = int(months.get_indexer(pd.DatetimeIndex([day.replace(day=1)]))[0])
            if places[key] < 0:
                raise InputError(
                    f"The window must lie within {months[0]:%B %Y} to {months[-1]:%B %Y}, and "
                    f"{day:%B %Y} does not. Choose a month in that span.",
                    key,
                )
    if "window_start" in places:
        first = places["window_start"]
    elif "window_end" in places:
        first = max(0, places["window_end"] + 1 - _USUAL_MONTHS)
    else:
        largest = int(np.median(financial_shocks(draws)[1], axis=0).argmax())
        first = max(0, largest - _MONTHS_BEFORE_LARGEST_SHOCK)
    last = places.get("window_end", min(first + _USUAL_MONTHS, len(months)) - 1)
    if last < first:
        raise InputError(
            f"The window starts in {months[first]:%B %Y}, after it ends in {months[last]:%B %Y}. "
            "Choose an earlier start or a later end.",
            "window_start",
        )
    return slice(first, last + 1)


def counterfactual_table(tree: xr.DataTree, options: CounterfactualOptions) -> pd.DataFrame:
    """Tabulate what would have happened in a calm regime, or without financial shocks.

    It gives levels, and for logged variables also the change on a year earlier, beside the data.
    """
    draws, observed = stored_draws(tree, _DRAWS_PER_CHAIN), tree["observed_data"].to_dataset()
    if options.scenario == "calm" and not draws.stress_chain:
        raise InputError(
            "The constant model has no calm regime. Switch off the financial shocks instead, or "
            "estimate a model with regimes.",
            "scenario",
        )
    dates, variables = pd.DatetimeIndex(observed["date"].values), observed["variable"].values
    window = _window(options, draws, dates[draws.lags :])
    calm = options.scenario in ("calm", "both")
    replayed = replay(draws, window, calm, options.scenario in ("no_shocks", "both"))

    first, stop = window.start + draws.lags, window.stop + draws.lags
    lead = min(first, _A_YEAR)
    actual = draws.series[first - lead : stop]
    paths = np.concatenate([np.tile(actual[:lead], (len(replayed), 1, 1)), replayed], axis=1)
    levels = bands(replayed, {"date": dates[first:stop], "variable": variables})
    tables = [levels.assign(measure="level", observed=actual[lead:].ravel())]
    logged = observed["logged"].values > 0
    if logged.any() and len(actual) > _A_YEAR:
        axes = {"date": dates[first - lead + _A_YEAR : stop], "variable": variables[logged]}
        growth = bands((paths[:, _A_YEAR:] - paths[:, :-_A_YEAR])[..., logged], axes)
        seen = (actual[_A_YEAR:] - actual[:-_A_YEAR])[:, logged]
        tables.append(growth.assign(measure="growth", observed=seen.ravel()))
    return pd.concat(tables, ignore_index=True)
