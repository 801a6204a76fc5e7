"""The labelled posterior that is stored, and the way back from it to plain arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from estimation.analysis.decomposition import lagged_regressors
from estimation.analysis.sampler_tables import label_draws
from estimation.analysis.tables import evenly_spaced, pooled
from estimation.arrays import Floats, NamedArrays, SmallIntegers
from estimation.model import Inputs
from estimation.ms_sbvar.sampler.problem import Problem
from estimation.ms_sbvar.sampler.state import unpack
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


def transition_matrices(stay: Floats) -> Floats:
    """Turn (..., regime) chances of staying into (..., from, to) transition matrices."""
    count = stay.shape[-1]
    neighbours = np.eye(count, k=1) + np.eye(count, k=-1)
    neighbours /= np.maximum(neighbours.sum(axis=1, keepdims=True), 1)
    return np.asarray(stay[..., None] * np.eye(count) + (1 - stay[..., None]) * neighbours)


@dataclass(frozen=True, eq=False)
class Draws:
    """The model is A yₜ = F xₜ + scale εₜ, in own units. x is the constant and each lag."""

    contemporaneous: Floats  # (draw, coefficient regime, n, n) A, lower triangular
    lagged: Floats  # (draw, coefficient regime, n, 1 + n p) F
    shock_scale: Floats  # (draw, variance regime, n) 1 / ξ
    coefficient_stay: Floats
    variance_stay: Floats
    coefficient_path: SmallIntegers  # (draw, T)
    variance_path: SmallIntegers
    series: Floats  # (p + T, n) as observed, the pandemic included
    bridged: Floats  # the same as the estimates saw it
    used: Floats  # (T, n) 0 where the pandemic drops an equation
    financial: int
    direction: int  # -1 if the financial variable falls under stress
    stress_chain: str  # "coefficients", "variances", or "" in the constant model

    @property
    def lags(self) -> int:
        return len(self.series) - len(self.coefficient_path[0])

    @cached_property
    def impact(self) -> Floats:
        return np.linalg.inv(self.contemporaneous) * np.tri(self.series.shape[1])

    @cached_property
    def reduced(self) -> Floats:
        return self.impact @ self.lagged

    def along(self, by_regime: Floats, path: SmallIntegers) -> Floats:
        """Pick each date's regime, so that (draw, regime, ...) becomes (draw, date, ...)."""
        return by_regime[np.arange(len(path))[:, None], path]

    def _residuals(self, series: Floats, path: SmallIntegers) -> Floats:
        by_regime = series[self.lags :] @ self.contemporaneous.mT
        by_regime -= lagged_regressors(series, self.lags) @ self.lagged.mT
        return np.take_along_axis(by_regime, path[:, None, :, None], axis=1)[:, 0]

    @cached_property
    def disturbances(self) -> Floats:
        """The shocks times their scale as the likelihood has them, shaped (draw, T, n)."""
        return self._residuals(self.bridged, self.coefficient_path) * self.used

    def pandemic(self, path: SmallIntegers) -> Floats:
        """Return what must be added to the (draw, T, n) disturbances to give the true values.

        It is the dropped equations' residuals, and in the others whatever undoes the true macro
        values' direct effect under the coefficients along `path`. Otherwise the collapse of output
        would be booked as a financial shock.
        """
        undoing = self._residuals(self.series, path) - self._residuals(self.bridged, path)
        return np.where(self.used, undoing, self._residuals(self.series, self.coefficient_path))


def regime_names(spec: MsSbvarSpec, chain: str) -> list[str]:
    """Name a hidden chain's regimes, in order from the largest shocks to the smallest."""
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
    """Return A and F in the variables' own units, from (..., block, d) draws of θ."""
    n, coefficients = len(problem.scale), blocks[..., problem.data.block, :]
    contemporaneous, lagged = coefficients[..., -n:] / problem.scale, coefficients[..., :-n]
    lags = lagged.shape[-1] // n
    lagged[..., 1:] /= np.tile(problem.scale, lags)
    lagged[..., 0] -= lagged[..., 1:] @ np.tile(problem.centre, lags)
    lagged[..., 1 : 1 + n] += contemporaneous
    return contemporaneous, lagged


def label_posterior(
    spec: MsSbvarSpec, inputs: Inputs, problem: Problem, draws: NamedArrays
) -> xr.DataTree:
    series, variables = inputs.frames["series"], list(spec.variables)
    parameters = unpack(draws["values"], problem.data, spec.variance_regimes)
    arrays = (
        *_structural(problem, parameters.coefficients),
        parameters.precisions**-0.5,
        parameters.coefficient_stay.copy(),
        parameters.variance_stay.copy(),
        *np.divmod(draws["paths"], spec.variance_regimes),
    )
    lagged = [f"{key}(-{lag})" for lag in range(1, spec.lags + 1) for key in variables]
    labels = {
        "coefficient_regime": regime_names(spec, "coefficients"),
        "variance_regime": regime_names(spec, "variances"),
        "equation": variables,
        "variable": variables,
        "regressor": ["constant", *lagged],
        "month": series.index.to_numpy()[spec.lags :],
    }
    posterior = label_draws(dict(zip(_AXES, arrays, strict=True)), _AXES, labels).assign_attrs(
        financial=spec.financial,
        direction=inputs.variables[spec.financial].stress_sign or 1,
        stress_chain=spec.stress_chain or "none",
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
