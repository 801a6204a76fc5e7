"""Responses of any series to a policy easing, with the weight on stress held."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from estimation.analysis.tables import bands, probability_lower
from estimation.arrays import Floats, Integers
from estimation.stfm.outputs.posterior import Draws
from estimation.stfm.spec import HORIZON

REGIME_WEIGHTS = {"calm": 0.0, "stress": 1.0}
_SERIES_PER_BATCH = 25  # bounds the memory, however wide the panel


def factor_responses(draws: Draws, weights: Sequence[float]) -> Floats:
    """(draw, r, weight, horizon), after a shock of minus one standard deviation."""
    coefficients = draws.mixed(np.array(weights))
    r, state = coefficients.shape[2], np.zeros((*coefficients.shape[:2], coefficients.shape[3]))
    state[..., draws.policy] = -1.0
    found = [state[..., :r]]
    for _ in range(HORIZON):
        found.append(np.matvec(coefficients, state))
        state = np.concatenate([found[-1], state[..., :-r]], axis=-1)
    return np.stack(found, axis=-1).swapaxes(1, 2)


def series_responses(
    draws: Draws, weights: Sequence[float], chosen: Integers
) -> Iterator[tuple[Integers, Floats]]:
    """Batches of (draw, series, weight, horizon), in own units and with differences undone."""
    of_factors = factor_responses(draws, weights)
    flat = of_factors.reshape(*of_factors.shape[:2], -1)
    for batch in np.array_split(chosen, -(-len(chosen) // _SERIES_PER_BATCH)):
        found = (draws.loadings[:, batch] * draws.sd[batch, None]) @ flat
        found = found.reshape(len(flat), len(batch), len(weights), -1)
        for order in range(draws.differences.max()):
            differenced = draws.differences[batch] > order
            found[:, differenced] = found[:, differenced].cumsum(axis=-1)
        yield batch, found + 0.0  # which turns -0.0 into 0.0


def response_table(
    responses: Floats, names: Sequence[str], cases: Mapping[str, float]
) -> pd.DataFrame:
    axes = {"variable": names, "case": list(cases), "horizon": range(HORIZON + 1)}
    table = bands(responses, axes)
    if cases != REGIME_WEIGHTS:
        return table
    lower = probability_lower(responses[:, :, 1], responses[:, :, 0])
    return table.assign(probability_stress_lower=np.repeat(lower[:, None], 2, axis=1).ravel())
