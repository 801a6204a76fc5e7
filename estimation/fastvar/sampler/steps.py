"""The steps of a sweep, and the bookkeeping that spares them from repeating each other's work."""

import math

from numpy.random import Generator

from estimation.arrays import Floats
from estimation.fastvar.sampler.coefficients import draw_coefficients
from estimation.fastvar.sampler.density import log_conditional, log_remainder
from estimation.fastvar.sampler.level_moves import rescale_factor, shift_factor
from estimation.fastvar.sampler.likelihood import fit_var
from estimation.fastvar.sampler.ridge import follow_ridge
from estimation.fastvar.sampler.state import (
    COEFFICIENTS,
    RESCALE,
    RIDGE,
    SHIFT,
    TRAJECTORY,
    Sampler,
)
from estimation.fastvar.sampler.trajectory import approximate_factor, propose_trajectory
from estimation.kernels.jit import inlined, kernel
from estimation.kernels.linalg import copy_into
from estimation.kernels.tally import count_attempt

_TRAJECTORY_ACCEPTANCE = 0.75
_RANDOM_WALK_ACCEPTANCE = 0.35
# The slots of Scratch.status: the state's log density, whether the factor has a Gaussian
# approximation, and whether a proposal has left that approximation out of date.
_DENSITY, _APPROXIMATED, _STALE = range(3)


@kernel
def _accepts(log_ratio: float, counts: Floats, rng: Generator) -> bool:
    failed = not log_ratio < math.inf
    accepted = not failed and math.log(rng.random()) < log_ratio
    count_attempt(counts, accepted, failed)
    return accepted


@inlined
def _refresh_approximation(sampler: Sampler) -> float:
    """Approximate the factor at the present state, and return `log_remainder` there."""
    remainder = log_remainder(sampler)
    sampler.scratch.status[_APPROXIMATED] = approximate_factor(sampler.tuning, sampler.scratch)
    return remainder


@inlined
def _keep_or_undo(
    move: int, sampler: Sampler, log_target: float, correction: float, rate: float, rng: Generator
) -> None:
    """Apply the Metropolis test to the moved state, whose log density is `log_target`."""
    vector, tuning = sampler.state.vector, sampler.tuning
    saved, status = sampler.scratch.saved, sampler.scratch.status
    log_ratio = log_target - status[_DENSITY] + correction if status[_APPROXIMATED] else math.nan
    accepted = _accepts(log_ratio, tuning.tally[move], rng)
    if accepted:
        status[_DENSITY] = log_target
        copy_into(saved, vector)
    else:
        copy_into(vector, saved)
    status[_STALE] = not (move == TRAJECTORY or (move == RIDGE and accepted))
    aim = _TRAJECTORY_ACCEPTANCE if move == TRAJECTORY else _RANDOM_WALK_ACCEPTANCE
    tuning.step_size[move] *= math.exp(rate * (accepted - aim))


@inlined
def _end_walk(
    move: int, sampler: Sampler, remainder: float, log_jacobian: float, rate: float, rng: Generator
) -> None:
    """Test a random-walk proposal. One that is out of bounds needs no density."""
    log_target = 0.0 if log_jacobian == -math.inf else remainder + log_conditional(sampler)
    _keep_or_undo(move, sampler, log_target, log_jacobian, rate, rng)


@inlined
def draw_var_coefficients(sampler: Sampler, rng: Generator) -> None:
    _, priors, state, tuning, fit, scratch = sampler
    fit_var(sampler)
    drawn = draw_coefficients(priors, state.coefficients, fit, scratch, rng)
    # An exact draw always passes the test, which only counts it or its failure.
    _accepts(0.0 if drawn else math.nan, tuning.tally[COEFFICIENTS], rng)


@inlined
def draw_factor_and_regimes(sampler: Sampler, rate: float, rng: Generator) -> None:
    """Take the Hamiltonian step. The moves below start from the density that it leaves."""
    remainder = _refresh_approximation(sampler)
    sampler.scratch.status[_DENSITY] = remainder + log_conditional(sampler)
    copy_into(sampler.scratch.saved, sampler.state.vector)
    density, energy_lost = propose_trajectory(sampler, rng)
    _keep_or_undo(TRAJECTORY, sampler, remainder + density, energy_lost, rate, rng)


@inlined
def move_along_ridge(sampler: Sampler, rate: float, rng: Generator) -> None:
    if sampler.scratch.status[_STALE]:
        _refresh_approximation(sampler)
    distance = sampler.tuning.step_size[RIDGE] * rng.standard_normal()
    remainder, log_jacobian = follow_ridge(sampler, distance)
    _end_walk(RIDGE, sampler, remainder, log_jacobian, rate, rng)


@inlined
def move_factor_level(sampler: Sampler, rate: float, rng: Generator) -> None:
    shift = sampler.tuning.step_size[SHIFT] * rng.standard_normal()
    log_jacobian = shift_factor(sampler.priors, sampler.state, shift)
    _end_walk(SHIFT, sampler, log_remainder(sampler), log_jacobian, rate, rng)


@inlined
def move_factor_scale(sampler: Sampler, rate: float, rng: Generator) -> None:
    log_scale = sampler.tuning.step_size[RESCALE] * rng.standard_normal()
    log_jacobian = rescale_factor(sampler.data.anchor, sampler.priors, sampler.state, log_scale)
    _end_walk(RESCALE, sampler, log_remainder(sampler), log_jacobian, rate, rng)
