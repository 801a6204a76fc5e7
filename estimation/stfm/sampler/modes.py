"""The posterior's modes, and a Metropolis jump between them with the factors integrated out.

Where identifying series are alike, as two price indices are, the factors can be mixed in several
ways that fit about equally well. Gibbs steps never pass from one to another. The warm-up surveys
them, and a jump carries the parameters' offset from one mode's centre over to another's.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from estimation.arrays import Floats
from estimation.kernels.tally import ACCEPTED, TRIED
from estimation.stfm.sampler.factors import factor_posterior
from estimation.stfm.sampler.state import JUMP, Priors, Sampler, State

_SAME_MODE = 0.35  # distance between loadings, relative to their size


class Mode(NamedTuple):
    loadings: Floats  # (N, r) the mean loadings in this mode
    log_noise: Floats  # (r,) the identifying series' mean log variances
    basis: Floats  # (r, r) the other series' loadings are about the first mode's times this


def same_mode(loadings: Floats, other: Floats) -> bool:
    return bool(np.linalg.norm(loadings - other) < _SAME_MODE * np.linalg.norm(other))


def describe_mode(loadings: Floats, log_noise: Floats, first: Mode | None) -> Mode:
    """Describe a mode by the means of its (N, r) loadings and (N,) log noise variances."""
    r = loadings.shape[1]
    if first is None:
        return Mode(loadings, log_noise[:r], np.eye(r))
    weight = np.exp(-log_noise[r:, None] / 2)
    basis = np.linalg.lstsq(weight * first.loadings[r:], weight * loadings[r:])[0]
    return Mode(loadings, log_noise[:r], basis)


def _nearest(modes: list[Mode], loadings: Floats) -> int:
    return int(np.argmin([np.sum((loadings - mode.loadings) ** 2) for mode in modes]))


def _log_prior(priors: Priors, state: State) -> float:
    """Return the log prior of the loadings, the coefficients and the log noise variances."""
    count, factors = state.loadings.shape
    free, variance = np.minimum(np.arange(count), factors), state.noise_variance
    squares = (state.loadings**2).sum(axis=1) - (free < factors)
    total = (priors.noise_degrees + free) @ np.log(variance)
    total += ((priors.noise_sum_of_squares + priors.loading_precision * squares) / variance).sum()
    return float(-(total + (state.coefficients**2 @ priors.coefficient_precision).sum()) / 2)


def carry_over(state: State, origin: Mode, target: Mode) -> tuple[State, float]:
    """Return the state moved to another mode, with the same roots, and the log Jacobian."""
    count, r = state.loadings.shape
    mixing = np.linalg.solve(origin.basis, target.basis)
    loadings, variance = state.loadings @ mixing, state.noise_variance.copy()
    loadings[:r] = state.loadings[:r] + np.tril(target.loadings[:r] - origin.loadings[:r], -1)
    variance[:r] *= np.exp(target.log_noise - origin.log_noise)
    by_lag = np.linalg.solve(mixing, state.coefficients).reshape(2, r, -1, r) @ mixing
    moved = state._replace(
        loadings=loadings, noise_variance=variance, coefficients=by_lag.reshape(2, r, -1)
    )
    return moved, (count - r) * float(np.linalg.slogdet(mixing)[1])


def jump(sampler: Sampler, modes: list[Mode], rng: Generator) -> None:
    """Try a jump to another mode. It leaves the factors as they were, so draw them next."""
    data, priors, state, work = sampler
    origin = _nearest(modes, state.loadings)
    target = (origin + rng.integers(1, len(modes))) % len(modes)
    moved, log_ratio = carry_over(state, modes[origin], modes[target])
    work.tally[JUMP, TRIED] += 1
    if _nearest(modes, moved.loadings) != target:
        return  # there would be no way back
    log_ratio += factor_posterior(data, priors, moved, work) + _log_prior(priors, moved)
    log_ratio -= factor_posterior(data, priors, state, work) + _log_prior(priors, state)
    if math.log(rng.random()) < log_ratio:
        work.tally[JUMP, ACCEPTED] += 1
        for old, new in zip(state, moved, strict=True):
            old[:] = new
