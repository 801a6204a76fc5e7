"""FASTVAR's own part of a chain: its starts, its draws and its state."""

import numpy as np
from numpy.random import Generator

from estimation.arrays import Floats, NamedArrays
from estimation.fastvar.sampler.likelihood import unpack_regime_parameters
from estimation.fastvar.sampler.problem import Problem
from estimation.fastvar.sampler.state import (
    COVARIANCES,
    LOG_SPEED,
    LOGIT_THRESHOLD,
    Sampler,
    new_sampler,
    new_state,
)
from estimation.fastvar.sampler.sweep import run_sweeps
from estimation.fastvar.sampler.warmup import STARTS, initial_tuning, warm_up
from estimation.fastvar.spec import FastvarSpec
from estimation.mcmc.chain import Progress, Stepper

_DRAWN = ("factor", "coefficients", "inclusion", "noise_sd", "persistence")
_MOVED = ("factor", "regime_parameters", "coefficients", "loadings", "noise_sd")
_TUNED = ("step_size", "factor_mass", "factor_shift", "regime_mass_root", "ridge_knots", "ridge")
_FACTOR_SURPRISE = 0.2


def dispersed_start(problem: Problem, stratum: int, rng: Generator) -> Sampler:
    """Draw a random start with the threshold in the given stratum of its prior.

    The transition starts gentle, and calm quieter than stress. From an abrupt one the factor bends
    itself to fit whatever split it was given, and stays there.
    """
    data, priors = problem.data, problem.priors
    state = new_state(data, problem.panel)
    state.factor[:] = problem.starting_factor + 0.05 * rng.standard_normal(state.factor.size)
    position = np.clip((stratum + rng.random()) / STARTS, 0.01, 0.99)
    state.regime_parameters[LOGIT_THRESHOLD] = np.log(position / (1 - position))
    prior_speed = priors.speed_shape / priors.speed_rate
    state.regime_parameters[LOG_SPEED] = np.log(prior_speed * rng.uniform(0.125, 0.5))
    rows, columns = np.tril_indices(len(data.macro) + 1)
    # Production's surprises are three times as large in a small economy as in a large one.
    surprises = np.r_[np.diff(data.macro).std(axis=1), _FACTOR_SURPRISE]
    log_sd = np.log([[0.75], [1.5]] * surprises[rows]) + 0.3 * rng.standard_normal((2, len(rows)))
    state.regime_parameters[COVARIANCES:] = (log_sd * (rows == columns)).ravel()
    state.coefficients[:] = priors.coefficient_mean
    state.loadings[data.anchor] = 1.0
    state.noise_sd[:] = rng.uniform(0.5, 1.0, state.noise_sd.size)
    state.noise_sd[data.anchor] = rng.uniform(0.1, 0.3)
    if data.autocorrelated:
        state.persistence[:] = rng.uniform(0.0, 0.95, state.persistence.size)
    return new_sampler(data, priors, state, initial_tuning(data, state))


class FastvarStepper(Stepper):
    sweeps_per_call = 20

    def __init__(self, problem: Problem, spec: FastvarSpec, rng: Generator) -> None:
        self.starts = [dispersed_start(problem, stratum, rng) for stratum in range(STARTS)]
        self.sampler, self.rng = self.starts[0], rng

    def warm_up(self, sweeps: int, progress: Progress) -> None:
        self.sampler = warm_up(self.starts, sweeps, self.rng, progress)

    def advance(self, sweeps: int) -> None:
        run_sweeps(self.sampler, sweeps, 0.0, self.rng)

    def draw(self) -> NamedArrays:
        _, priors, state, _, fit, _ = self.sampler
        unpack_regime_parameters(state.regime_parameters, priors, fit)
        derived = {"speed": fit.transition[0], "threshold": fit.transition[1]}
        derived |= {"covariance": fit.covariance, "loading": state.loadings}
        return {name: getattr(state, name) for name in _DRAWN} | derived

    def state(self) -> NamedArrays:
        """The indicators' holes are left out, since each sweep draws them before it uses them."""
        data, _, state, tuning, _, _ = self.sampler
        names = (*_MOVED, "persistence") if data.autocorrelated else _MOVED
        tuned = {name: getattr(tuning, name) for name in _TUNED}
        return {name: getattr(state, name) for name in names} | tuned

    def tally(self) -> Floats:
        return self.sampler.tuning.tally
