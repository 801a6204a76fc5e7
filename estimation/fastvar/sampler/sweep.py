"""The sampler's pass through all unknowns, and runs of such passes."""

from numpy.random import Generator

from estimation.fastvar.sampler.measurement import draw_measurement_equations
from estimation.fastvar.sampler.state import Sampler
from estimation.fastvar.sampler.steps import (
    draw_factor_and_regimes,
    draw_var_coefficients,
    move_along_ridge,
    move_factor_level,
    move_factor_scale,
)
from estimation.kernels.jit import kernel


@kernel
def run_sweeps(sampler: Sampler, count: int, learning_rate: float, rng: Generator) -> None:
    """Make `count` sweeps. A `learning_rate` above 0 adapts the step sizes.

    The sections are Galvão and Owyang's. The last three moves are not in the paper: they leave
    the posterior as it is, and carry the chain through it faster.
    """
    for _ in range(count):
        draw_var_coefficients(sampler, rng)  # section 3.2
        draw_measurement_equations(sampler, rng)  # 3.5 and 3.7: inclusion, loadings and noise
        draw_factor_and_regimes(sampler, learning_rate, rng)  # 3.3, 3.4 and 3.6: γ, c, Ω and f
        for _ in range(sampler.tuning.ridge_moves):
            move_along_ridge(sampler, learning_rate, rng)
        if sampler.tuning.moves_level:
            move_factor_level(sampler, learning_rate, rng)
            move_factor_scale(sampler, learning_rate, rng)
