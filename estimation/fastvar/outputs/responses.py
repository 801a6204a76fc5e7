"""Generalised responses to a financial shock, by the regime in which it strikes.

For each posterior draw, the months are split by their stress weight. Paths start from months spread
evenly over each group and run on with and without the shock, under the same random disturbances.
The regime is free to change along the way. The response is the mean difference.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from estimation.analysis.tables import QUANTILES, REGIMES, response_bands
from estimation.arrays import Floats
from estimation.errors import InputError
from estimation.fastvar.outputs.paths import simulate_paths
from estimation.fastvar.outputs.posterior import Draws
from estimation.fastvar.spec import CUMULATIVE

PATHS = 192
DRAWS_PER_CHAIN = 250


def shock_sd(draws: Draws, draw: int) -> float:
    """Return the financial shock's standard deviation under the sample's average covariance."""
    share = draws.weight[draw].mean()
    average = (1 - share) * draws.covariance[draw, 0] + share * draws.covariance[draw, 1]
    return float(np.linalg.cholesky(average)[-1, -1])


def simulate_responses(
    draws: Draws, shock: float, cutoff: float, horizon: int, seed: Sequence[int], paths: int = PATHS
) -> Floats:
    """Return standardised (draw, variable, regime, horizon) responses, NaN if it never occurs."""
    count, n, lags = len(draws.factor), draws.covariance.shape[-1], draws.lags
    rng = np.random.default_rng(seed)
    responses = np.full((count, n, len(REGIMES), horizon + 1), np.nan)
    simulated, work = np.empty((lags + horizon + 1, n, paths)), np.empty((n + 1, n, paths))
    for draw in range(count):
        # Pairs of paths have opposite disturbances, which cancels much of the simulation's error.
        half = rng.standard_normal((horizon + 1, n, paths // 2))
        noise = np.concatenate([half, -half], axis=-1)
        positions = np.tile((np.arange(paths // 2) + rng.random()) / (paths // 2), 2)
        series, impulse = draws.series(draw), shock * shock_sd(draws, draw)
        model, stressed = draws.model(draw), draws.weight[draw] > cutoff
        for case, in_case in enumerate((~stressed, stressed)):
            months = np.flatnonzero(in_case & draws.macro_used)
            if months.size == 0:
                continue
            starts = months[(positions * months.size).astype(int)]
            simulated[:lags] = series[:, starts + np.arange(lags)[:, None]].transpose(1, 0, 2)
            simulate_paths(simulated, *model, noise, 0.0, work)
            without = simulated[lags:].mean(axis=-1)
            simulate_paths(simulated, *model, noise, impulse, work)
            responses[draw, :, case] = (simulated[lags:].mean(axis=-1) - without).T
    return responses


def usable_draws(responses: Floats) -> np.ndarray:
    """Flag the draws in which both regimes occur, and so can be compared."""
    return np.asarray(np.isfinite(responses).all(axis=(-3, -2, -1)))


def response_table(responses: Floats, variables: Sequence[str], cutoff: float) -> pd.DataFrame:
    """Tabulate (draw, variable, regime, horizon) responses in the variables' own units.

    The cumulative columns are each draw's running sum over 12. For growth on a year earlier, that
    is the response of the level in percent, averaged over the last twelve months.
    """
    usable = responses[usable_draws(responses)]
    if 2 * len(usable) < len(responses):
        raise InputError(
            f"In most draws the stress weight stays on one side of {cutoff:.0%}, so there are no "
            "two regimes to compare. Move the cut-off, the threshold's prior or the sample.",
            "cutoff",
        )
    table = response_bands(usable, variables, REGIMES)
    sums = response_bands(usable.cumsum(axis=-1) / 12, variables, REGIMES)
    sums = sums[[*QUANTILES, "probability_stress_lower"]].add_prefix(CUMULATIVE)
    return table.assign(share_of_draws=len(usable) / len(responses)).join(sums)
