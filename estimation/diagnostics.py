"""Whether chains have converged: rank-normalised R-hat and bulk effective sample size."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from arviz_stats.base import array_stats

from estimation.arrays import Floats
from estimation.convergence import LARGEST_RHAT, SMALLEST_ESS


@dataclass(frozen=True)
class Mixing:
    """One value a quantity. NaN marks a quantity that is the same in every draw."""

    rhat: Floats
    ess: Floats


def measure_mixing(draws: Floats) -> Mixing:
    """Of draws shaped (chain, draw, ...). A quantity with a draw that is not finite fails."""
    flat = draws.reshape(*draws.shape[:2], -1)
    finite = np.isfinite(flat).all(axis=(0, 1))
    varies = finite & (flat != flat[0, 0]).any(axis=(0, 1))
    rhat, ess = np.where(finite, np.nan, np.inf), np.where(finite, np.nan, 0.0)
    if varies.any():
        # Chains that each stand still, but apart, have no variance within: R-hat is infinite.
        with np.errstate(divide="ignore", invalid="ignore"):
            found = array_stats.rhat(flat[..., varies], chain_axis=0, draw_axis=1)
            rhat[varies] = np.where(np.isnan(found), np.inf, found)
            ess[varies] = array_stats.ess(flat[..., varies], chain_axis=0, draw_axis=1)
    return Mixing(rhat, ess)


def verdict(groups: Mapping[str, Mixing]) -> dict[str, Any]:
    """The worst figures overall and by group. JSON has no infinity, so R-hat stops at 99."""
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
    return {
        "converged": max_rhat <= LARGEST_RHAT and min_ess >= SMALLEST_ESS,
        "max_rhat": max_rhat,
        "min_ess": min_ess,
        "mixing": rows,
    }
