"""Naming every parameter, and setting draws beside their priors."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from estimation.analysis.sampler_tables import Named, density_table, trace_table
from estimation.arrays import Floats
from estimation.fastvar.sampler.state import Priors
from estimation.fastvar.spec import FastvarSpec


def _var_parameters(
    spec: FastvarSpec, posterior: xr.Dataset, priors: Priors, names: Mapping[str, str]
) -> Iterator[Named]:
    equations = list(posterior["equation"].values)
    lagged = [f"{names[key]}, lag {lag}" for lag in range(1, spec.lags + 1) for key in equations]
    coefficients, covariance = posterior["coefficients"].values, posterior["covariance"].values
    sd = np.sqrt(np.einsum("...ii->...i", covariance))
    for place, regime in enumerate(posterior["regime"].values):
        for i, key in enumerate(equations):
            yield (
                f"shock_sd[{regime},{key}]",
                f"Shock size in {regime}: {names[key]}",
                sd[:, :, place, i],
            )
            for j, other in enumerate(equations[:i]):
                yield (
                    f"shock_correlation[{regime},{key},{other}]",
                    f"Shock correlation in {regime}: {names[key]} with {names[other]}",
                    covariance[:, :, place, i, j] / (sd[:, :, place, i] * sd[:, :, place, j]),
                )
    for place, regime in enumerate(posterior["regime"].values):
        for i, term in np.argwhere(priors.coefficient_free):
            yield (
                f"coefficient[{regime},{equations[i]},{posterior['regressor'].values[term]}]",
                f"{names[equations[i]]} in {regime}, on {['the constant', *lagged][term]}",
                coefficients[:, :, place, i, term],
            )


def named_parameters(
    spec: FastvarSpec, posterior: xr.Dataset, priors: Priors, names: Mapping[str, str]
) -> Iterator[Named]:
    yield "speed", "Transition speed", posterior["speed"].values
    yield "threshold", "Threshold", posterior["threshold"].values
    yield from _var_parameters(spec, posterior, priors, names)
    kinds = {"loading": "Loading", "noise_sd": "Noise"}
    if spec.errors == "ar1":
        kinds["persistence"] = "Noise persistence"
    for kind, label in kinds.items():
        for i, key in enumerate(posterior["series"].values):
            yield f"{kind}[{key}]", f"{label}: {names[key]}", posterior[kind].values[:, :, i]


def _prior_distributions(spec: FastvarSpec, priors: Priors, factor: str) -> dict[str, Any]:
    """Return the prior distribution of each headline parameter."""
    speed = stats.gamma(priors.speed_shape, scale=1 / priors.speed_rate)
    width = priors.threshold_upper - priors.threshold_lower
    shock = stats.invgamma((spec.covariance_degrees + 1) / 2, scale=priors.covariance_scale / 2)
    noise = stats.invgamma(spec.noise_degrees / 2, scale=spec.noise_sum_of_squares / 2)
    distributions: dict[str, Any] = {"speed": speed}
    if width > 0:
        distributions["threshold"] = stats.uniform(priors.threshold_lower, width)
    for regime in ("calm", "stress"):
        distributions[f"shock_sd[{regime},{factor}]"] = shock
    distributions[f"noise_sd[{spec.anchor}]"] = noise
    return distributions


def _sd_cdf(variance_prior: Any, sd: Floats) -> Floats:
    return np.asarray(variance_prior.cdf(sd**2))


def headline_tables(
    spec: FastvarSpec, priors: Priors, factor: str, parameters: Mapping[str, Floats]
) -> dict[str, pd.DataFrame]:
    """Tabulate the headline parameters' traces, and their prior and posterior densities."""
    distributions, densities = _prior_distributions(spec, priors, factor), []
    for name, prior in distributions.items():
        draws = parameters[name]
        if "_sd[" in name:  # the prior is on the variance
            densities.append(density_table(name, draws, partial(_sd_cdf, prior), (0.0, 0.0)))
        else:
            densities.append(density_table(name, draws, prior.cdf, prior.ppf([0.0, 0.995])))
    return {
        "traces": trace_table({name: parameters[name] for name in distributions}),
        "densities": pd.concat(densities, ignore_index=True),
    }
