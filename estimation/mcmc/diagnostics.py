"""Whether chains have converged: rank-normalised R-hat and bulk effective sample size.

These follow Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), and the tests hold them equal
to ArviZ's. ArviZ takes one quantity at a time, which for a run's 1,500 is as slow as sampling.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import fft
from scipy.special import ndtri

from estimation.arrays import Floats
from estimation.mcmc.convergence import LARGEST_RHAT, SMALLEST_ESS

_VALUES_PER_BATCH = 100_000  # keeps the working arrays in the processor's cache
# Values this close, relative to their size, are equal but for rounding, which differs between
# processes. Ranking them apart would turn that into a visible step.
_TIE = 1e-9


@dataclass(frozen=True)
class Mixing:
    """Each array has a value for each quantity, or NaN if it is the same in every draw."""

    rhat: Floats
    ess: Floats


def _normal_scores(values: Floats, origin: Floats | float = 0.0) -> Floats:
    """Replace (quantity, chain, draw) values by the normal quantiles of their ranks.

    Ties share a rank. `origin` is the size of what was subtracted to get the values.
    """
    flat = values.reshape(len(values), -1)
    count, order = flat.shape[1], np.argsort(flat, axis=1)
    ordered = np.take_along_axis(flat, order, axis=1)
    rises = np.diff(ordered, axis=1) > _TIE * (np.abs(ordered[:, 1:]) + origin)
    places, edge = np.arange(count), np.ones((len(flat), 1), bool)
    first = np.maximum.accumulate(np.where(np.hstack([edge, rises]), places, 0), axis=1)
    backwards = np.where(np.hstack([rises, edge]), places, count)[:, ::-1]
    last = np.minimum.accumulate(backwards, axis=1)[:, ::-1]
    by_half_rank = ndtri((np.arange(2 * count - 1) / 2 + 1 - 3 / 8) / (count + 1 / 4))
    scores = np.empty_like(flat)
    np.put_along_axis(scores, order, by_half_rank[first + last], axis=1)
    return scores.reshape(values.shape)


def _variances(scores: Floats) -> tuple[Floats, Floats]:
    """Return each quantity's variance within chains, and its variance overall."""
    within, draws = scores.var(axis=2, ddof=1).mean(axis=1), scores.shape[2]
    return within, within * (draws - 1) / draws + scores.mean(axis=2).var(axis=1, ddof=1)


def _rhat(scores: Floats) -> Floats:
    within, overall = _variances(scores)
    return np.sqrt(overall / within)


def _ess(scores: Floats) -> Floats:
    """Return effective sample sizes, by Geyer's sum over pairs of autocorrelations."""
    _, chains, draws = scores.shape
    size = fft.next_fast_len(2 * draws, real=True)
    spectrum = fft.rfft(scores - scores.mean(axis=2, keepdims=True), size)
    power = (spectrum.real**2 + spectrum.imag**2).mean(axis=1)
    within, overall = _variances(scores)
    correlation = (
        1 - (within[:, None] - fft.irfft(power, size)[:, :draws] / draws) / overall[:, None]
    )
    correlation[:, 0] = 1.0

    most = max(1, (draws - 1) // 2)
    even, odd = correlation[:, : 2 * most : 2], correlation[:, 1 : 2 * most : 2]
    pairs, rows = even + odd, np.arange(len(scores))
    stop = np.where((pairs <= 0).any(axis=1), (pairs <= 0).argmax(axis=1), most - 1)
    kept = np.minimum.accumulate(pairs, axis=1) * (np.arange(most) < stop[:, None])
    tail = np.where((even[rows, stop] > 0) | (pairs[rows, stop] >= 0), even[rows, stop], 0.0)
    time = np.maximum(2 * kept.sum(axis=1) - 1 + tail, 1 / np.log10(chains * draws))
    return np.asarray(chains * draws / time)


def measure_mixing(draws: Floats) -> Mixing:
    """Measure (chain, draw, ...) draws. A quantity fails if any of its draws is not finite."""
    values = np.moveaxis(draws.reshape(*draws.shape[:2], -1), -1, 0)
    finite = np.isfinite(values).all(axis=(1, 2))
    rhat, ess = np.where(finite, np.nan, np.inf), np.where(finite, np.nan, 0.0)
    lowest, highest = values.min(axis=(1, 2)), values.max(axis=(1, 2))
    with np.errstate(invalid="ignore"):
        varying = np.flatnonzero(finite & (highest - lowest > 1e3 * _TIE * np.abs(highest)))
    half, batch = values.shape[2] // 2, max(1, _VALUES_PER_BATCH // values[0].size)
    for start in range(0, len(varying), batch):
        chosen = varying[start : start + batch]
        split = np.concatenate([values[chosen, :, :half], values[chosen, :, -half:]], axis=1)
        bulk = _normal_scores(split)
        centre = np.median(split, axis=(1, 2), keepdims=True)
        tails = _normal_scores(np.abs(split - centre), np.abs(centre[:, 0]))
        # Chains that each stand still, but apart, have no variance within: R-hat is infinite.
        with np.errstate(divide="ignore", invalid="ignore"):
            rhat[chosen], ess[chosen] = np.fmax(_rhat(bulk), _rhat(tails)), _ess(bulk)
    return Mixing(rhat, ess)


def verdict(groups: Mapping[str, Mixing]) -> dict[str, Any]:
    """Judge convergence by the worst figures. JSON has no infinity, so R-hat stops at 99."""
    rows: list[dict[str, Any]] = [
        {
            "group": name,
            "max_rhat": min(float(np.nanmax(mixing.rhat)), 99.0),
            "min_ess": float(np.nanmin(mixing.ess)),
        }
        for name, mixing in groups.items()
        if not np.isnan(mixing.rhat).all()
    ]
    max_rhat = max(row["max_rhat"] for row in rows)
    min_ess = min(row["min_ess"] for row in rows)
    faults = []
    if max_rhat > LARGEST_RHAT:
        faults.append(f"R-hat reaches {max_rhat:.3f} (at most {LARGEST_RHAT} is needed)")
    if min_ess < SMALLEST_ESS:
        faults.append(
            f"the effective sample size falls to {int(min_ess)} (at least {SMALLEST_ESS} is needed)"
        )
    return {
        "converged": not faults,
        "faults": faults,
        "max_rhat": max_rhat,
        "min_ess": min_ess,
        "mixing": rows,
    }
