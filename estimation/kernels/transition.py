"""The logistic transition between a calm and a stress regime."""

from estimation.kernels.elementary import exp
from estimation.kernels.jit import kernel


@kernel
def stress_weight(level: float, speed: float, threshold: float) -> float:
    """π = 1 / (1 + exp(-γ (level - c))), for speed γ and threshold c."""
    return 1.0 / (1.0 + exp(-speed * (level - threshold)))
