"""The logistic transition between a calm and a stress regime."""

import math

from estimation.jit import kernel


@kernel
def stress_weight(level: float, speed: float, threshold: float) -> float:
    """π = 1 / (1 + exp(-γ (level - c))), for speed γ and threshold c."""
    return 1.0 / (1.0 + math.exp(-speed * (level - threshold)))
