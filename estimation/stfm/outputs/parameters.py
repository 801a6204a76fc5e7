"""Naming every parameter, and setting the transition's draws beside their priors."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from estimation.analysis.sampler_tables import Named, density_table, trace_table
from estimation.arrays import Floats
from estimation.stfm.outputs.posterior import REGIMES
from estimation.stfm.sampler.state import Priors


def named_parameters(
    posterior: xr.Dataset, roots: Floats, names: Mapping[str, str]
) -> Iterator[Named]:
    """`roots` is (chain, draw, regime)."""
    yield "speed", "Transition speed", posterior["speed"].values
    yield "threshold", "Threshold", posterior["threshold"].values
    for i, regime in enumerate(REGIMES):
        yield f"largest_root[{regime}]", f"Largest root in {regime}", roots[..., i]
    coefficients, loadings = posterior["coefficients"].values, posterior["loadings"].values
    r, noise = loadings.shape[-1], np.sqrt(posterior["noise_variance"].values)
    for regime, i, k in np.ndindex(coefficients.shape[2:]):
        lag, j = divmod(k, r)
        yield (
            f"coefficient[{REGIMES[regime]},{i + 1},{j + 1}(-{lag + 1})]",
            f"Factor {i + 1} in {REGIMES[regime]}, on factor {j + 1}, lag {lag + 1}",
            coefficients[:, :, regime, i, k],
        )
    for n, key in enumerate(posterior["series"].values):
        for i in range(min(n, r)):
            label = f"Loading on factor {i + 1}: {names[key]}"
            yield f"loading[{key},{i + 1}]", label, loadings[:, :, n, i]
        yield f"noise_sd[{key}]", f"Noise: {names[key]}", noise[:, :, n]


def headline_tables(
    priors: Priors, policy: str, parameters: Mapping[str, Floats]
) -> dict[str, pd.DataFrame]:
    mean, sd = priors.threshold_mean, priors.threshold_sd
    bounds = (np.array([priors.threshold_lower, priors.threshold_upper]) - mean) / sd
    distributions = {
        "speed": stats.gamma(priors.speed_shape, scale=1 / priors.speed_rate),
        "threshold": stats.truncnorm(*bounds, mean, sd),
    }
    densities = [
        density_table(name, parameters[name], prior.cdf, prior.ppf([0.0005, 0.9995]))
        for name, prior in distributions.items()
    ]
    traced = [*distributions, "largest_root[calm]", "largest_root[stress]", f"noise_sd[{policy}]"]
    traced += [name for name in parameters if name.startswith(f"loading[{policy},")][-1:]
    return {
        "traces": trace_table({name: parameters[name] for name in traced}),
        "densities": pd.concat(densities, ignore_index=True),
    }
