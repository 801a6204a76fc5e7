"""Shocks and counterfactual paths, draw by draw."""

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
def propagate(values: Floats, slopes: Floats) -> None:
    """Add to (component, p + months, n, window) impulses what the lags carry forward.

    `slopes` is (n, n p, date). Each window starts a date after the last, and loops over them
    vectorise.
    """
    components, months, n, windows = values.shape
    lags = slopes.shape[1] // n
    for component in range(components):
        for t in range(lags, months):
            for i in range(n):
                total = values[component, t, i]
                for k in range(n * lags):
                    slope, earlier = (
                        slopes[i, k, t - lags :],
                        values[component, t - 1 - k // n, k % n],
                    )
                    for window in range(windows):
                        total[window] += slope[window] * earlier[window]
                for window in range(windows):
                    total[window] = min(max(total[window], -_LARGEST), _LARGEST)


def financial_shocks(draws: Draws) -> tuple[Floats, Floats]:
    """Return (draw, T) shocks in that month's standard deviations, and in their own units."""
    financial, path = draws.financial, draws.coefficient_path
    shocks = draws.direction * draws.disturbances[..., financial]
    return (
        shocks / draws.along(draws.shock_scale[..., financial], draws.variance_path),
        shocks * draws.along(draws.impact[..., financial, financial], path),
    )


def regime_scenario(draws: Draws, calm: bool) -> tuple[SmallIntegers, Floats]:
    """Return the coefficient regimes and the disturbances, as they were or as in calm."""
    path, shocks = draws.coefficient_path, draws.disturbances
    if calm and draws.stress_chain == "coefficients":
        path = np.full_like(path, draws.coefficient_stay.shape[1] - 1)
    elif calm:
        actual = draws.along(draws.shock_scale, draws.variance_path)
        shocks = shocks * (draws.shock_scale[:, -1:] / actual)
    return path, shocks


def replay(draws: Draws, window: slice, calm: bool, no_shocks: bool) -> Floats:
    """Simulate (draw, date, n) paths over a window of the T dates, from the data before it."""
    (path, shocks), lags = regime_scenario(draws, calm), draws.lags
    if no_shocks:
        shocks = shocks * (np.arange(shocks.shape[-1]) != draws.financial)
    shocks, path = (shocks + draws.pandemic(path))[:, window], path[:, window]
    paths = np.tile(draws.series[window.start : window.stop + lags], (len(path), 1, 1))
    paths[:, lags:] = np.matvec(draws.along(draws.impact, path), shocks)
    paths[:, lags:] += draws.along(draws.reduced[..., 0], path)
    for values, reduced, regimes in zip(paths, draws.reduced, path, strict=True):
        propagate(values[None, ..., None], np.moveaxis(reduced[regimes, :, 1:], 0, -1).copy())
    return paths[:, lags:]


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
