"""Counting how often each step of a sampler is tried, is accepted and fails."""

from estimation.arrays import Floats
from estimation.kernels.jit import inlined

TRIED, ACCEPTED, FAILED = range(3)


@inlined
def count_attempt(counts: Floats, accepted: bool, failed: bool = False) -> None:
    """Add to one step's row of the tally. A step has failed when its arithmetic broke down."""
    counts[TRIED] += 1
    counts[ACCEPTED] += accepted
    counts[FAILED] += failed
