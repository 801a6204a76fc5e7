"""What the Diagnostics tab shows of any sampler: traces, priors against posteriors, and steps."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from estimation.analysis.tables import evenly_spaced, grid
from estimation.arrays import Floats

Named = tuple[str, str, Floats]  # name, label and (chain, draw) values

_BINS = 60
_MOST_TRACED = 500  # draws of a chain


def trace_table(parameters: Mapping[str, Floats]) -> pd.DataFrame:
    draws = np.stack(list(parameters.values()))
    shown = evenly_spaced(draws.shape[2], _MOST_TRACED)
    axes = {"name": list(parameters), "chain": range(draws.shape[1]), "draw": shown}
    return grid(axes).assign(value=draws[:, :, shown].ravel())


def density_table(
    name: str, draws: Floats, prior_cdf: Callable[[Floats], Floats], span: Sequence[float]
) -> pd.DataFrame:
    """By bin, over `span` and a little beyond any draws above it."""
    # An odd margin keeps the highest draw off a bin's edge, where rounding would pick its bin.
    lowest = min(span[0], draws.min())
    highest = span[1] if draws.max() <= span[1] else lowest + 1.23 * (draws.max() - lowest)
    edges = np.linspace(lowest, highest, _BINS + 1)
    return pd.DataFrame(
        {
            "name": name,
            "value": (edges[1:] + edges[:-1]) / 2,
            "prior": np.diff(prior_cdf(edges)) / np.diff(edges),
            "posterior": np.histogram(draws, edges, density=True)[0],
        }
    )


def step_counts(names: Sequence[str], tallies: Sequence[Floats]) -> list[dict[str, Any]]:
    """From each chain's (step, tried or accepted or failed) counts."""
    rows = np.sum(tallies, axis=0).astype(int).tolist()
    return [
        {"step": name, "tried": tried, "accepted": accepted, "failed": failed}
        for name, (tried, accepted, failed) in zip(names, rows, strict=True)
        if tried
    ]
