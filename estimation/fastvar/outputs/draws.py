"""Posterior draws as plain arrays, for the analysis that follows estimation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit

from estimation.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Draws:
    """The first axis of each parameter is the draw. All is standardised, as in state.py."""

    factor: Floats
    speed: Floats
    threshold: Floats
    coefficients: Floats
    covariance: Floats
    macro: Floats  # (m, T) as observed, the pandemic included
    bridged: Floats  # the same as the estimates saw it
    macro_used: Flags  # (R,)

    @property
    def lags(self) -> int:
        return int(self.factor.shape[1] - self.macro_used.size)

    @cached_property
    def weight(self) -> Floats:
        """(draw, R) the stress regime's weight, which the previous month's factor sets."""
        distance = self.factor[:, self.lags - 1 : -1] - self.threshold[:, None]
        return np.asarray(expit(self.speed[:, None] * distance))

    def series(self, draw: int) -> Floats:
        """(n, T) the VAR's variables."""
        return np.vstack([self.macro, self.factor[draw]])
