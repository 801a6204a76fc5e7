"""What would have happened over a window, had the regime been calm or financial shocks absent."""

import numpy as np
import pandas as pd
import xarray as xr

from estimation.analysis.tables import bands
from estimation.errors import InputError
from estimation.ms_sbvar.outputs.draws import Draws
from estimation.ms_sbvar.outputs.history import financial_shocks, replay
from estimation.ms_sbvar.outputs.posterior import stored_draws
from estimation.ms_sbvar.spec import CounterfactualOptions

_DRAWS_PER_CHAIN = 250
_MONTHS_BEFORE_LARGEST_SHOCK = 18
_USUAL_MONTHS = 60
_A_YEAR = 12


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
    """Levels, and for logged variables also the change on a year earlier, beside the data."""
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
