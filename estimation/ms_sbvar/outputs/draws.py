"""Posterior draws as plain arrays in the variables' own units, for the analysis that follows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from estimation.analysis.decomposition import lagged_regressors
from estimation.arrays import Floats, SmallIntegers


def transition_matrices(stay: Floats) -> Floats:
    """(..., from, to), from (..., regime) chances of staying."""
    count = stay.shape[-1]
    neighbours = np.eye(count, k=1) + np.eye(count, k=-1)
    neighbours /= np.maximum(neighbours.sum(axis=1, keepdims=True), 1)
    return np.asarray(stay[..., None] * np.eye(count) + (1 - stay[..., None]) * neighbours)


@dataclass(frozen=True, eq=False)
class Draws:
    """A yₜ = F xₜ + scale εₜ, with x the constant and then each lag. Draws are the first axis."""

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
        """(draw, regime, ...) as (draw, date, ...)."""
        return by_regime[np.arange(len(path))[:, None], path]

    def _residuals(self, series: Floats, path: SmallIntegers) -> Floats:
        by_regime = series[self.lags :] @ self.contemporaneous.mT
        by_regime -= lagged_regressors(series, self.lags) @ self.lagged.mT
        return np.take_along_axis(by_regime, path[:, None, :, None], axis=1)[:, 0]

    @cached_property
    def disturbances(self) -> Floats:
        """(draw, T, n) the shocks times their scale, as the likelihood has them."""
        return self._residuals(self.bridged, self.coefficient_path) * self.used

    def pandemic(self, path: SmallIntegers) -> Floats:
        """(draw, T, n) what must be added to the disturbances to give the true values.

        It is the dropped equations' residuals, and in the others whatever undoes the true macro
        values' direct effect under the coefficients along `path`. Otherwise the collapse of output
        would be booked as a financial shock.
        """
        undoing = self._residuals(self.series, path) - self._residuals(self.bridged, path)
        return np.where(self.used, undoing, self._residuals(self.series, self.coefficient_path))
