"""The labelled posterior that is stored, and the way back from it to plain arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy.special import expit

from estimation.analysis.sampler_tables import label_draws, stack_draws
from estimation.analysis.tables import REGIMES, evenly_spaced, pooled
from estimation.arrays import Floats, Integers
from estimation.mcmc.chain import Chain
from estimation.model import Inputs
from estimation.stfm.sampler.problem import Problem
from estimation.stfm.spec import StfmSpec

_AXES = {
    "factors": ("factor", "date"),
    "loadings": ("series", "factor"),
    "noise_variance": ("series",),
    "coefficients": ("regime", "factor", "regressor"),
    "speed": (),
    "threshold": (),
}


@dataclass(frozen=True, eq=False)
class Draws:
    """The first axis of each parameter is the draw. All is standardised, as in state.py."""

    factors: Floats
    loadings: Floats
    noise_variance: Floats
    coefficients: Floats
    speed: Floats
    threshold: Floats
    transition: Floats  # (T,)
    sd: Floats  # (N,) in the series' own units
    differences: Integers  # (N,)
    policy: int  # the factor whose shock is the policy's

    @property
    def lags(self) -> int:
        return int(self.coefficients.shape[-1] // self.coefficients.shape[-2])

    @property
    def weight(self) -> Floats:
        """The stress regime's weight, shaped (draw, T - p). The quarter before sets it."""
        distance = self.transition[self.lags - 1 : -1] - self.threshold[:, None]
        return np.asarray(expit(self.speed[:, None] * distance))

    def mixed(self, weight: Floats) -> Floats:
        """Return the (draw, k, r, r p) coefficients at (draw, k) or (k,) stress weights."""
        calm, stress = self.coefficients[:, :1], self.coefficients[:, 1:]
        return np.asarray(calm + weight[..., None, None] * (stress - calm))


def label_posterior(
    spec: StfmSpec, inputs: Inputs, problem: Problem, chains: Sequence[Chain]
) -> xr.DataTree:
    """Label the draws, which are for standardised data. `constant_data` has the scales."""
    panel = inputs.frames["panel"]
    factors = range(1, spec.factors + 1)
    axes = {"date": panel.index.to_numpy(), "series": list(panel)}
    lagged = [f"{i}(-{lag})" for lag in range(1, spec.lags + 1) for i in factors]
    labels = {"regime": list(REGIMES), "factor": factors, "regressor": lagged, **axes}
    posterior = label_draws(stack_draws(chains), _AXES, labels)
    constants = xr.Dataset(
        {
            "transition": ("date", problem.transition.to_numpy()),
            "mean": ("series", problem.mean),
            "sd": ("series", problem.sd),
            "differences": ("series", [inputs.variables[str(key)].differences for key in panel]),
        },
        coords=axes,
        attrs={"policy": spec.policy},
    )
    observed = xr.Dataset({"panel": (("date", "series"), panel.to_numpy())}, coords=axes)
    return xr.DataTree.from_dict(
        {"posterior": posterior, "observed_data": observed, "constant_data": constants}
    )


def stored_draws(tree: xr.DataTree, per_chain: int) -> Draws:
    posterior, constants = tree["posterior"].to_dataset(), tree["constant_data"].to_dataset()
    chosen = evenly_spaced(posterior.sizes["draw"], per_chain)
    return Draws(
        **{name: pooled(posterior[name].values[:, chosen]) for name in _AXES},
        transition=constants["transition"].values,
        sd=constants["sd"].values,
        differences=constants["differences"].values,
        policy=list(constants["series"].values).index(constants.attrs["policy"]),
    )
