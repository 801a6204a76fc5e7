"""A marginal data density from posterior draws, by three methods that share a weighting density.

That density, h, is fitted to each chain's first half and used on its second, since it would
flatter the draws that it was fitted to.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import linalg, optimize, special

from estimation.arrays import Floats

_BLOCKS = 5  # of each chain, for the standard errors
_DRAWS_PER_PARAMETER = 20  # with fewer, the standard errors are themselves too small
_PROPOSALS_PER_DRAW = 2
_TRUNCATED_SHARE = 0.1
# Proposals that reach the truncated region. With fewer, its probability is a guess.
_FEWEST_INSIDE = 20


@dataclass(frozen=True, eq=False)
class Ellipse:
    """This is Sims, Waggoner and Zha's (2008) elliptical density, with a fitted radius."""

    centre: Floats
    root: Floats
    log_radius_mean: float
    log_radius_sd: float

    @classmethod
    def fit(cls, points: Floats) -> Self:
        """Fit the shape, and measure radii on other points, since its own would be too short."""
        halves = np.array_split(points, 2)
        radii = [
            np.log(cls._shaped_like(one)._radius(other))
            for one, other in zip(halves, halves[::-1], strict=True)
        ]
        shape = cls._shaped_like(points)
        own = np.log(shape._radius(points))
        # Half the points overshoot by about twice what all of them undershoot.
        mean = (2 * np.mean(np.concatenate(radii)) + own.mean()) / 3
        return cls(shape.centre, shape.root, float(mean), float(own.std()))

    @classmethod
    def _shaped_like(cls, points: Floats) -> Self:
        return cls(points.mean(axis=0), np.linalg.cholesky(np.cov(points.T)), 0.0, 1.0)

    def _radius(self, points: Floats) -> Floats:
        whitened = linalg.solve_triangular(self.root, (points - self.centre).T, lower=True)
        return np.asarray(np.linalg.norm(whitened, axis=0))

    def log_density(self, points: Floats) -> Floats:
        size, log_radius = len(self.centre), np.log(self._radius(points))
        score = (log_radius - self.log_radius_mean) / self.log_radius_sd
        radial = -(score**2 + math.log(2 * math.pi)) / 2 - math.log(self.log_radius_sd)
        sphere = math.log(2) + size / 2 * math.log(math.pi) - math.lgamma(size / 2)
        return np.asarray(radial - size * log_radius - sphere - np.log(np.diag(self.root)).sum())

    def draw(self, count: int, rng: Generator) -> Floats:
        directions = rng.standard_normal((count, len(self.centre)))
        radii = rng.lognormal(self.log_radius_mean, self.log_radius_sd, count)
        directions *= (radii / np.linalg.norm(directions, axis=1))[:, None]
        return np.asarray(self.centre + directions @ self.root.T)


@dataclass(frozen=True, eq=False)
class Sample:
    """Both arrays hold logs, for points shaped (block, point)."""

    kernel: Floats  # p*, the prior times the likelihood
    ratio: Floats  # p* / h

    def without(self, blocks: slice) -> "Sample":
        return Sample(np.delete(self.kernel, blocks, 0), np.delete(self.ratio, blocks, 0))


def _root(balance: Callable[[float], float], posterior: Sample) -> float:
    """Find the log density at which the falling function `balance` is zero, or else NaN."""
    lowest, highest = posterior.ratio.min() - 200, posterior.ratio.max() + 50
    if not balance(lowest) > 0 > balance(highest):
        return math.nan
    return float(optimize.brentq(balance, lowest, highest, xtol=1e-5))


def bridge(posterior: Sample, proposed: Sample) -> float:
    """Solve for Meng and Wong's (1996) fixed point, with their optimal bridge."""
    odds = math.log(posterior.ratio.size / proposed.ratio.size)

    def balance(density: float) -> float:
        towards = special.expit(proposed.ratio + odds - density).sum()
        return float(towards - special.expit(density - odds - posterior.ratio).sum())

    return _root(balance, posterior)


def mueller(posterior: Sample, proposed: Sample) -> float:
    """Find the c at which c p* lies as far above h as below it. The density is 1 / c."""

    def balance(density: float) -> float:
        above = -np.expm1(np.minimum(density - posterior.ratio, 0)).mean()
        below = -np.expm1(np.minimum(proposed.ratio - density, 0)).mean()
        return float(above - below)

    return _root(balance, posterior)


def sims_waggoner_zha(posterior: Sample, proposed: Sample) -> float:
    """Take the harmonic mean, with h cut to where the kernel is not small."""
    floor = np.quantile(posterior.kernel, _TRUNCATED_SHARE)
    inside = proposed.kernel > floor
    if inside.sum() < _FEWEST_INSIDE:
        return math.nan
    total = special.logsumexp(-posterior.ratio[posterior.kernel > floor])
    return float(math.log(inside.mean() * posterior.ratio.size) - total)


METHODS = {"bridge": bridge, "mueller": mueller, "swz": sims_waggoner_zha}


def _standard_error(
    method: Callable[[Sample, Sample], float], posterior: Sample, proposed: Sample
) -> float:
    """Return the jackknife error over blocks or over whole chains, whichever is larger."""
    errors = []
    for width in (1, _BLOCKS):
        cuts = [slice(i, i + width) for i in range(0, len(posterior.ratio), width)]
        estimates = [method(posterior.without(cut), proposed.without(cut)) for cut in cuts]
        errors.append(np.std(estimates) * math.sqrt(len(cuts) - 1))
    return float(np.max(errors))


def enough_draws(points: Floats) -> bool:
    chains, draws, size = points.shape
    return bool(chains * draws >= _DRAWS_PER_PARAMETER * size and draws >= 4 * _BLOCKS)


def estimate_evidence(
    points: Floats, log_kernel: Callable[[Floats], Floats], rng: Generator
) -> pd.DataFrame:
    """Return a row for each method that succeeds on (chain, draw, parameter) draws."""
    chains, draws, size = points.shape
    used = draws // 2 // _BLOCKS * _BLOCKS
    weighting = Ellipse.fit(points[:, :-used].swapaxes(0, 1).reshape(-1, size))

    def sample(found: Floats) -> Sample:
        kernel = log_kernel(found).reshape(chains * _BLOCKS, -1)
        return Sample(kernel, kernel - weighting.log_density(found).reshape(kernel.shape))

    posterior = sample(points[:, -used:].reshape(-1, size))
    proposed = sample(weighting.draw(_PROPOSALS_PER_DRAW * chains * used, rng))
    rows = [
        (name, method(posterior, proposed), _standard_error(method, posterior, proposed))
        for name, method in METHODS.items()
    ]
    return pd.DataFrame(rows, columns=["method", "log_density", "standard_error"]).dropna()
