"""Responses of any series to a policy easing, with the weight on stress held."""

from collections.abc import Iterator, Sequence

import numpy as np

from estimation.analysis.decomposition import carry_forward
from estimation.arrays import Floats, Integers
from estimation.stfm.outputs.posterior import Draws
from estimation.stfm.spec import HORIZON

_SERIES_PER_BATCH = 25  # bounds the memory, however wide the panel


def factor_responses(draws: Draws, weights: Sequence[float]) -> Floats:
    """Return (draw, r, weight, horizon) responses to a shock of minus one standard deviation."""
    coefficients = draws.mixed(np.array(weights))
    impact = np.zeros((*coefficients.shape[:-1], 1))
    impact[:, :, draws.policy] = -1.0
    return carry_forward(coefficients, impact, HORIZON)[..., 0, :].swapaxes(1, 2)


def series_responses(
    draws: Draws, weights: Sequence[float], chosen: Integers
) -> Iterator[tuple[Integers, Floats]]:
    """Yield batches of (draw, series, weight, horizon) responses, in levels of their own units."""
    of_factors = factor_responses(draws, weights)
    flat = of_factors.reshape(*of_factors.shape[:2], -1)
    for batch in np.array_split(chosen, -(-len(chosen) // _SERIES_PER_BATCH)):
        found = (draws.loadings[:, batch] * draws.sd[batch, None]) @ flat
        found = found.reshape(len(flat), len(batch), len(weights), -1)
        for order in range(draws.differences.max()):
            differenced = draws.differences[batch] > order
            found[:, differenced] = found[:, differenced].cumsum(axis=-1)
        yield batch, found + 0.0  # which turns -0.0 into 0.0
