"""What every sampler makes of its chains: labelled draws, diagnostics and the estimate."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from estimation.analysis.tables import bands, evenly_spaced, grid, pooled
from estimation.arrays import Floats, NamedArrays
from estimation.mcmc.chain import Chain
from estimation.mcmc.diagnostics import Mixing, measure_mixing, verdict
from estimation.mcmc.last_state import attach_states
from estimation.model import Estimate

Named = tuple[str, str, Floats]  # name, label and (chain, draw) values

_BINS = 60
_MOST_TRACED = 500  # draws of a chain


def stack_draws(chains: Sequence[Chain]) -> NamedArrays:
    return {name: np.stack([chain.draws[name] for chain in chains]) for name in chains[0].draws}


def label_draws(
    draws: NamedArrays, axes: Mapping[str, Sequence[str]], labels: Mapping[str, Any]
) -> xr.Dataset:
    """Label (chain, draw, ...) arrays. `axes` names each one's other axes."""
    found = xr.Dataset({name: (("chain", "draw", *axes[name]), draws[name]) for name in axes})
    numbers = {axis: range(found.sizes[axis]) for axis in ("chain", "draw")}
    return found.assign_coords({**numbers, **labels})


def parameter_table(named: Iterable[Named]) -> tuple[pd.DataFrame, Mixing, NamedArrays]:
    """Return the table of parameters, how well they mix, and their draws by name."""
    names, labels, values = zip(*named, strict=True)
    draws = np.stack(values, axis=-1)
    mixing = measure_mixing(draws)
    table = bands(pooled(draws), {"name": names})[["name", "value", "lower", "upper"]]
    table = table.assign(rhat=mixing.rhat, ess=mixing.ess, label=list(labels))
    return table, mixing, dict(zip(names, values, strict=True))


def trace_table(parameters: Mapping[str, Floats]) -> pd.DataFrame:
    draws = np.stack(list(parameters.values()))
    shown = evenly_spaced(draws.shape[2], _MOST_TRACED)
    axes = {"name": list(parameters), "chain": range(draws.shape[1]), "draw": shown}
    return grid(axes).assign(value=draws[:, :, shown].ravel())


def density_table(
    name: str, draws: Floats, prior_cdf: Callable[[Floats], Floats], span: Sequence[float]
) -> pd.DataFrame:
    """Bin the prior and posterior densities over `span`, widened to hold every draw."""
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


def sampler_estimate(
    chains: Sequence[Chain], steps: Sequence[str], mixing: Mapping[str, Mixing], **results: Any
) -> Estimate:
    """Complete a model's own `results` with its chains' diagnostics, timing and last states."""
    attach_states(results["posterior"], [chain.last_state for chain in chains])
    tally = np.sum([chain.tally for chain in chains], axis=0).astype(int).tolist()
    counts = [
        {"step": step, "tried": tried, "accepted": accepted, "failed": failed}
        for step, (tried, accepted, failed) in zip(steps, tally, strict=True)
        if tried
    ]
    return Estimate(
        diagnostics=verdict(mixing) | {"steps": counts},
        kernel_seconds=sum(chain.seconds for chain in chains),
        iterations=sum(chain.sweeps for chain in chains),
        **results,
    )
