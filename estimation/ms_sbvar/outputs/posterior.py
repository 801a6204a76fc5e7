"""The labelled posterior that is stored, and the way back from it to plain arrays."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from estimation.analysis.tables import evenly_spaced, pooled
from estimation.arrays import Floats
from estimation.model import Inputs
from estimation.ms_sbvar.outputs.draws import Draws
from estimation.ms_sbvar.sampler.problem import Problem
from estimation.ms_sbvar.sampler.state import unpack
from estimation.ms_sbvar.sampler.sweep import Record
from estimation.ms_sbvar.spec import MsSbvarSpec

_AXES = {
    "contemporaneous": ("coefficient_regime", "equation", "variable"),
    "lagged": ("coefficient_regime", "equation", "regressor"),
    "shock_scale": ("variance_regime", "equation"),
    "coefficient_stay": ("coefficient_regime",),
    "variance_stay": ("variance_regime",),
    "coefficient_path": ("month",),
    "variance_path": ("month",),
}


def regime_names(spec: MsSbvarSpec, chain: str) -> list[str]:
    """From the largest shocks to the smallest."""
    count = spec.coefficient_regimes if chain == "coefficients" else spec.variance_regimes
    if count == 1:
        return ["constant"]
    middle = ["middle"] if count == 3 else [f"middle {i}" for i in range(1, count - 1)]
    if chain == spec.stress_chain:
        return ["stress", *middle, "calm"]
    if chain == "coefficients":
        return [f"coefficients {i + 1}" for i in range(count)]
    return ["high volatility", *middle, "low volatility"]


def _structural(problem: Problem, blocks: Floats) -> tuple[Floats, Floats]:
    """A and F in the variables' own units, from (..., block, d) draws of θ."""
    n, coefficients = len(problem.scale), blocks[..., problem.data.block, :]
    contemporaneous, lagged = coefficients[..., -n:] / problem.scale, coefficients[..., :-n]
    lags = lagged.shape[-1] // n
    lagged[..., 1:] /= np.tile(problem.scale, lags)
    lagged[..., 0] -= lagged[..., 1:] @ np.tile(problem.centre, lags)
    lagged[..., 1 : 1 + n] += contemporaneous
    return contemporaneous, lagged


def label_posterior(
    spec: MsSbvarSpec, inputs: Inputs, problem: Problem, records: Sequence[Record]
) -> xr.DataTree:
    series, variables = inputs.frames["series"], list(spec.variables)
    values = np.stack([record.values for record in records])
    paths = np.stack([record.paths for record in records])
    parameters = unpack(values, problem.data, spec.variance_regimes)
    arrays = (
        *_structural(problem, parameters.coefficients),
        parameters.precisions**-0.5,
        parameters.coefficient_stay.copy(),
        parameters.variance_stay.copy(),
        *np.divmod(paths, spec.variance_regimes),
    )
    lagged = [f"{key}(-{lag})" for lag in range(1, spec.lags + 1) for key in variables]
    posterior = xr.Dataset(
        {
            name: (("chain", "draw", *axes), array)
            for (name, axes), array in zip(_AXES.items(), arrays, strict=True)
        },
        coords={
            "chain": range(len(records)),
            "draw": range(values.shape[1]),
            "coefficient_regime": regime_names(spec, "coefficients"),
            "variance_regime": regime_names(spec, "variances"),
            "equation": variables,
            "variable": variables,
            "regressor": ["constant", *lagged],
            "month": series.index.to_numpy()[spec.lags :],
        },
        attrs={
            "financial": spec.financial,
            "direction": inputs.variables[spec.financial].stress_sign or 1,
            "stress_chain": spec.stress_chain or "none",
        },
    )
    observed = xr.Dataset(
        {
            "series": (("date", "variable"), series.to_numpy()),
            "bridged": (("date", "variable"), problem.bridged),
            "used": (("date", "variable"), np.pad(problem.data.used.T, ((spec.lags, 0), (0, 0)))),
            "logged": ("variable", [int(inputs.variables[key].logged) for key in variables]),
        },
        coords={"date": series.index.to_numpy(), "variable": variables},
    )
    return xr.DataTree.from_dict({"posterior": posterior, "observed_data": observed})


def stored_draws(tree: xr.DataTree, per_chain: int) -> Draws:
    posterior, observed = tree["posterior"].to_dataset(), tree["observed_data"].to_dataset()
    chosen = evenly_spaced(posterior.sizes["draw"], per_chain)
    return Draws(
        **{name: pooled(posterior[name].values[:, chosen]) for name in _AXES},  # type: ignore[arg-type]
        series=observed["series"].values,
        bridged=observed["bridged"].values,
        used=observed["used"].values[-posterior.sizes["month"] :],
        financial=list(posterior["variable"].values).index(posterior.attrs["financial"]),
        direction=int(posterior.attrs["direction"]),
        stress_chain=str(posterior.attrs["stress_chain"]).removeprefix("none"),
    )
