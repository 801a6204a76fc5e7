"""What counts as converged, and how to run longer when a run has not."""

from collections.abc import Mapping
from typing import Any

LARGEST_RHAT = 1.05
SMALLEST_ESS = 400


def longer_run(spec: Mapping[str, Any]) -> dict[str, int]:
    """Sampler settings for three times the sweeps, storing enough draws to be able to converge."""
    return {
        "warmup": min(max(2 * spec["warmup"], 1500), 100_000),
        "draws": max(spec["draws"], -(-5 * SMALLEST_ESS // spec["chains"])),
        "thin": min(max(3 * spec["thin"], 20), 10_000),
    }
