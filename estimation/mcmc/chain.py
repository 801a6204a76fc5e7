"""What a sampler's chain gives."""

from dataclasses import dataclass

from estimation.arrays import Floats


@dataclass(frozen=True, eq=False)
class Chain:
    draws: dict[str, Floats]  # each with the draw as its first axis
    tally: Floats  # (step, outcome)
    seconds: float
    sweeps: int
