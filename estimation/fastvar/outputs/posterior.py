"""The labelled posterior that is stored, and the way back from it to plain arrays."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from estimation.analysis.tables import pooled
from estimation.fastvar.outputs.draws import Draws
from estimation.fastvar.outputs.responses import CASES
from estimation.fastvar.sampler.problem import Problem
from estimation.fastvar.spec import FastvarSpec
from estimation.mcmc.chain import Chain
from estimation.model import Inputs

FACTOR = "stress_factor"

_GROUPS = ("posterior", "constant_data", "observed_data")
_AXES = {
    "factor": ("date",),
    "speed": (),
    "threshold": (),
    "coefficients": ("regime", "equation", "regressor"),
    "covariance": ("regime", "equation", "other_equation"),
    "loading": ("series",),
    "inclusion": ("series",),
    "noise_sd": ("series",),
    "persistence": ("series",),
}


def label_posterior(
    spec: FastvarSpec, inputs: Inputs, problem: Problem, chains: Sequence[Chain]
) -> xr.DataTree:
    """Parameters are for standardised data; `constant_data` holds the means and scales."""
    macro, financial = inputs.frames["macro"], inputs.frames["financial"]
    equations = [*macro.columns, FACTOR]
    lagged = [f"{name}(-{lag})" for lag in range(1, spec.lags + 1) for name in equations]
    stacked = {name: np.stack([chain.draws[name] for chain in chains]) for name in _AXES}
    stacked["loading"] = stacked["loading"] * problem.orientation
    dates = {"date": macro.index.to_numpy()}
    series = {"series": list(financial.columns)}
    variables = {"variable": list(macro.columns)}
    posterior = xr.Dataset(
        {name: (("chain", "draw", *axes), stacked[name]) for name, axes in _AXES.items()},
        coords={
            "chain": range(len(chains)),
            "draw": range(spec.draws),
            "regime": list(CASES),
            "equation": equations,
            "other_equation": equations,
            "regressor": ["constant", *lagged],
            **dates,
            **series,
        },
        attrs={"seed": spec.seed},
    )
    observed = xr.Dataset(
        {
            "macro": (("date", "variable"), macro.to_numpy()),
            "financial": (("date", "series"), financial.to_numpy()),
        },
        coords=dates | variables | series,
    )
    constants = xr.Dataset(
        {
            "macro_mean": ("variable", problem.macro_mean),
            "macro_sd": ("variable", problem.macro_sd),
            "bridged": (("variable", "date"), problem.data.macro),
            "macro_used": ("date", np.r_[np.zeros(spec.lags), problem.data.macro_used]),
        },
        coords=dates | variables,
        attrs={"lags": spec.lags},
    )
    return xr.DataTree.from_dict(
        {"posterior": posterior, "observed_data": observed, "constant_data": constants}
    )


def stored_draws(tree: xr.DataTree, chains: slice, draws: slice) -> Draws:
    posterior, constants, observed = (tree.children[name].to_dataset() for name in _GROUPS)
    macro = (observed["macro"] - constants["macro_mean"]) / constants["macro_sd"]
    names = ("factor", "speed", "threshold", "coefficients", "covariance")
    return Draws(
        **{name: pooled(posterior[name].values[chains, draws]) for name in names},
        macro=macro.values.T,
        bridged=constants["bridged"].values,
        macro_used=constants["macro_used"].values[int(constants.attrs["lags"]) :] > 0,
    )
