"""From draws to the tidy tables that all models share."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from estimation.arrays import Floats, Integers
from estimation.mcmc.diagnostics import Mixing

QUANTILES = {"value": 0.5, "lower": 0.16, "upper": 0.84, "lower_90": 0.05, "upper_90": 0.95}


def pooled(draws: Floats) -> Floats:
    """(chain, draw, ...) as (draw, ...)."""
    return draws.reshape(-1, *draws.shape[2:])


def evenly_spaced(count: int, most: int) -> Integers:
    """Indices of at most so many draws."""
    return np.arange(min(count, most)) * count // min(count, most)


def grid(axes: Mapping[str, Any]) -> pd.DataFrame:
    """A row for each combination, in the order of a flattened array with these axes."""
    index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    return index.to_frame(index=False)


def bands(draws: Floats, axes: Mapping[str, Any]) -> pd.DataFrame:
    """The median with its 68% and 90% bands, of draws shaped (draw, *axes)."""
    # A sort along the last axis is vectorised, and leaves the quantiles nothing to search for.
    ordered = draws.reshape(len(draws), -1).T.copy()
    ordered.sort(axis=1)
    quantiles = np.quantile(ordered, list(QUANTILES.values()), axis=1, overwrite_input=True)
    return grid(axes).assign(**dict(zip(QUANTILES, quantiles, strict=True)))


def regime_table(dates: pd.Index, stress_weight: Floats) -> pd.DataFrame:
    """From (draw, date) weights. `probability` is the median, so it lies within its band."""
    weights = np.stack([1.0 - stress_weight, stress_weight], axis=-1)
    table = bands(weights, {"date": dates, "regime": ["calm", "stress"]})
    return table.rename(columns={"value": "probability"}).assign(mean=weights.mean(axis=0).ravel())


def parameter_table(
    names: Sequence[str], labels: Sequence[str], draws: Floats, mixing: Mixing
) -> pd.DataFrame:
    """From (chain, draw, parameter) draws."""
    table = bands(pooled(draws), {"name": names})[["name", "value", "lower", "upper"]]
    return table.assign(rhat=mixing.rhat, ess=mixing.ess, label=list(labels))


def history_table(
    contributions: Floats,
    observed: Floats,
    dates: pd.Index,
    variables: Sequence[str],
    shocks: Sequence[str],
) -> pd.DataFrame:
    """From (date, variable, each shock and then the baseline) parts and (date, variable) data.

    A shock called `pandemic` is left out where the sample has none.
    """
    values = np.concatenate([contributions, observed[..., None]], axis=-1)
    components = np.array([*shocks, "baseline", "observed"])
    kept = (components != "pandemic") | values.any(axis=(0, 1))
    axes = {"date": dates, "variable": variables, "component": components[kept].tolist()}
    return grid(axes).assign(value=values[..., kept].ravel())


def probability_lower(stress: Floats, calm: Floats) -> Floats:
    """Of (draw, ..., horizon) responses. Those equal by construction count half each way."""
    size = np.maximum(np.abs(stress), np.abs(calm)).max(axis=-1, keepdims=True)
    tied = np.abs(stress - calm) <= 1e-9 * size
    return np.asarray(np.where(tied, 0.5, stress < calm).mean(axis=0))
