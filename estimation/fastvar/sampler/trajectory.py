"""The joint step for the factor, speed, threshold and covariances: Hamiltonian Monte Carlo.

A Gaussian approximation of the factor serves only as the mass matrix, and a Metropolis test on the
exact density ends every trajectory. The mass must not depend on anything that the trajectory
moves, so the VAR's part of it is an average learnt during warm-up.
"""

import math

from numpy.random import Generator

from estimation.fastvar.sampler.density import log_conditional
from estimation.fastvar.sampler.gradient import find_gradient
from estimation.fastvar.sampler.state import TRAJECTORY, Fit, Sampler, Scratch, State, Tuning
from estimation.kernels.jit import inlined, kernel
from estimation.kernels.linalg import (
    add_scaled,
    banded_cholesky,
    banded_solve_lower,
    banded_solve_lower_transposed,
    copy_into,
    dot,
    solve_lower,
    solve_lower_transposed,
)


@kernel
def approximate_factor(tuning: Tuning, scratch: Scratch) -> bool:
    """Set `mass_root` to the Cholesky factor of the factor's approximate precision."""
    root = scratch.mass_root
    for t in range(root.shape[0]):
        for d in range(root.shape[1]):
            root[t, d] = tuning.factor_mass[t, d]
        root[t, 0] += scratch.measurement_band[0, t]
        root[t, 1] += scratch.measurement_band[1, t]
    return banded_cholesky(root)


@inlined
def _kick(fit: Fit, tuning: Tuning, scratch: Scratch, step: float) -> None:
    """Add the gradient to the momentum, which is kept whitened, as L⁻¹p for the mass LL'."""
    dates, force = scratch.mass_root.shape[0], fit.gradient
    banded_solve_lower(scratch.mass_root, force[:dates])
    solve_lower(tuning.regime_mass_root, force[dates:])
    add_scaled(scratch.momentum, force, step)


@inlined
def _drift(state: State, tuning: Tuning, scratch: Scratch, step: float) -> None:
    dates, velocity = state.factor.size, scratch.velocity
    copy_into(velocity, scratch.momentum)
    banded_solve_lower_transposed(scratch.mass_root, velocity[:dates])
    solve_lower_transposed(tuning.regime_mass_root, velocity[dates:])
    add_scaled(state.vector[: velocity.size], velocity, step)


@inlined
def propose_trajectory(sampler: Sampler, rng: Generator) -> tuple[float, float]:
    """Move `state` along a trajectory, given a current `fit` and `approximate_factor`.

    Returns `log_conditional` at the end and the kinetic energy lost on the way.
    """
    _, _, state, tuning, fit, scratch = sampler
    momentum = scratch.momentum
    for i in range(momentum.size):
        momentum[i] = rng.standard_normal()
    # The occasional short step gets through places that are stiffer than the mass expects.
    step = tuning.step_size[TRAJECTORY] * math.sqrt(rng.random())
    kinetic, density = 0.5 * dot(momentum, momentum), 0.0
    for leap in range(tuning.leapfrog_steps + 1):
        if leap > 0:
            _drift(state, tuning, scratch, step)
            density = log_conditional(sampler)
        find_gradient(sampler)
        _kick(fit, tuning, scratch, step if 0 < leap < tuning.leapfrog_steps else 0.5 * step)
    return density, kinetic - 0.5 * dot(momentum, momentum)
