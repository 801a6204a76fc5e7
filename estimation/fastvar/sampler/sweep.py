"""One pass of the sampler through all parameters, and a run of such passes."""

import math
from typing import NamedTuple

from numpy.random import Generator

from estimation.arrays import Floats
from estimation.fastvar.sampler.coefficients import draw_coefficients
from estimation.fastvar.sampler.density import log_conditional, log_remainder
from estimation.fastvar.sampler.level_moves import rescale_factor, shift_factor
from estimation.fastvar.sampler.likelihood import fit_var
from estimation.fastvar.sampler.measurement import draw_measurement_equations
from estimation.fastvar.sampler.ridge import follow_ridge
from estimation.fastvar.sampler.state import (
    ACCEPTED,
    COEFFICIENTS,
    FAILED,
    PERSISTENCE,
    RIDGE,
    SHIFT,
    TRAJECTORY,
    TRIED,
    Data,
    Fit,
    Priors,
    Scratch,
    State,
    Tuning,
)
from estimation.fastvar.sampler.trajectory import approximate_factor, propose_trajectory
from estimation.kernels.jit import inlined, kernel
from estimation.kernels.linalg import copy_into

_TRAJECTORY_ACCEPTANCE = 0.75
_RANDOM_WALK_ACCEPTANCE = 0.35


class Sampler(NamedTuple):
    data: Data
    priors: Priors
    state: State
    tuning: Tuning
    fit: Fit
    scratch: Scratch


@kernel
def _accepts(log_ratio: float, tally: Floats, rng: Generator) -> bool:
    failed = not log_ratio < math.inf
    accepted = not failed and math.log(rng.random()) < log_ratio
    tally[TRIED] += 1
    tally[ACCEPTED] += accepted
    tally[FAILED] += failed
    return accepted


@inlined
def _propose(move: int, sampler: Sampler, remainder: float, rng: Generator) -> tuple[float, float]:
    """Move the state. Returns its log density and the proposal's term in the acceptance ratio."""
    data, priors, state, tuning, fit, scratch = sampler
    if move == TRAJECTORY:
        density, correction = propose_trajectory(data, priors, state, tuning, fit, scratch, rng)
        return remainder + density, correction
    distance = tuning.step_size[move] * rng.standard_normal()
    if move == RIDGE:
        remainder, correction = follow_ridge(data, priors, state, tuning, scratch, distance)
    else:
        if move == SHIFT:
            correction = shift_factor(priors, state, distance)
        else:
            correction = rescale_factor(data.anchor, priors, state, distance)
        remainder = log_remainder(data, priors, state, scratch)
    if correction == -math.inf:
        return 0.0, correction
    return remainder + log_conditional(data, priors, state, fit, scratch), correction


@inlined
def _metropolis_moves(sampler: Sampler, learning_rate: float, rng: Generator) -> None:
    data, priors, state, tuning, fit, scratch = sampler
    remainder = log_remainder(data, priors, state, scratch)
    current = remainder + log_conditional(data, priors, state, fit, scratch)
    approximated, summary_stale = approximate_factor(tuning, scratch), False
    for move in tuning.moves:
        if move == RIDGE and summary_stale:
            log_remainder(data, priors, state, scratch)
            approximated = approximate_factor(tuning, scratch)
        copy_into(scratch.saved, state.vector)
        proposed, correction = _propose(move, sampler, remainder, rng)
        log_ratio = proposed - current + correction if approximated else math.nan
        accepted = _accepts(log_ratio, tuning.tally[move], rng)
        if accepted:
            current = proposed
        else:
            copy_into(state.vector, scratch.saved)
        summary_stale = not (move == TRAJECTORY or (move == RIDGE and accepted))
        target = _TRAJECTORY_ACCEPTANCE if move == TRAJECTORY else _RANDOM_WALK_ACCEPTANCE
        tuning.step_size[move] *= math.exp(learning_rate * (accepted - target))


@kernel
def run_sweeps(sampler: Sampler, count: int, learning_rate: float, rng: Generator) -> None:
    """Update every parameter `count` times. A `learning_rate` above 0 adapts the step sizes."""
    data, priors, state, tuning, fit, scratch = sampler
    for _ in range(count):
        fit_var(data, priors, state, fit, scratch.rows)
        drawn = draw_coefficients(priors, state.coefficients, fit, scratch, rng)
        _accepts(0.0 if drawn else math.nan, tuning.tally[COEFFICIENTS], rng)
        draw_measurement_equations(data, priors, state, scratch, tuning.tally[PERSISTENCE], rng)
        _metropolis_moves(sampler, learning_rate, rng)
