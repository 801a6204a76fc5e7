"""One chain, from its dispersed starts to its stored draws."""

import time

import numpy as np
from numpy.random import Generator

from estimation.arrays import Floats
from estimation.fastvar.sampler.likelihood import unpack_regime_parameters
from estimation.fastvar.sampler.problem import Problem
from estimation.fastvar.sampler.state import (
    COVARIANCES,
    LOG_SPEED,
    LOGIT_THRESHOLD,
    new_fit,
    new_scratch,
    new_state,
)
from estimation.fastvar.sampler.sweep import Sampler, run_sweeps
from estimation.fastvar.sampler.warmup import STARTS, initial_tuning, warm_up
from estimation.fastvar.spec import FastvarSpec
from estimation.mcmc.chain import Chain
from estimation.model import Report

_SWEEPS_PER_CHUNK = 20


def dispersed_start(problem: Problem, stratum: int, rng: Generator) -> Sampler:
    """A random start with the threshold in the given stratum of its prior.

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
    log_sd = np.log([[0.15], [0.3]]) + 0.3 * rng.standard_normal((2, len(rows)))
    state.regime_parameters[COVARIANCES:] = (log_sd * (rows == columns)).ravel()
    state.coefficients[:] = priors.coefficient_mean
    state.loadings[data.anchor] = 1.0
    state.noise_sd[:] = rng.uniform(0.5, 1.0, state.noise_sd.size)
    state.noise_sd[data.anchor] = rng.uniform(0.1, 0.3)
    if data.autocorrelated:
        state.persistence[:] = rng.uniform(0.0, 0.95, state.persistence.size)
    tuning = initial_tuning(data, state)
    return Sampler(data, priors, state, tuning, new_fit(data), new_scratch(data))


def current_draw(sampler: Sampler) -> dict[str, Floats]:
    """Views of the state, by the names that the posterior uses."""
    state, fit = sampler.state, sampler.fit
    unpack_regime_parameters(state.regime_parameters, sampler.priors, fit)
    return {
        "factor": state.factor,
        "speed": fit.transition[0],
        "threshold": fit.transition[1],
        "coefficients": state.coefficients,
        "covariance": fit.covariance,
        "loading": state.loadings,
        "inclusion": state.inclusion,
        "noise_sd": state.noise_sd,
        "persistence": state.persistence,
    }


def run_chain(problem: Problem, spec: FastvarSpec, index: int, report: Report) -> Chain:
    rng = np.random.default_rng([spec.seed, index])
    starts = [dispersed_start(problem, stratum, rng) for stratum in range(STARTS)]
    run_sweeps(starts[0], 0, 0.0, rng)  # loads the kernel, which is not the sampler's time
    began, done, total = time.perf_counter(), 0, spec.warmup + spec.draws * spec.thin

    warming = warm_up(starts, spec.warmup, rng)
    try:
        while True:
            done += next(warming)
            report(done / total)
    except StopIteration as finished:
        sampler: Sampler = finished.value

    shapes = {name: np.shape(value) for name, value in current_draw(sampler).items()}
    draws: dict[str, Floats] = {
        name: np.empty((spec.draws, *shape)) for name, shape in shapes.items()
    }
    for draw in range(spec.draws):
        for left in range(spec.thin, 0, -_SWEEPS_PER_CHUNK):
            run_sweeps(sampler, min(left, _SWEEPS_PER_CHUNK), 0.0, rng)
            done += min(left, _SWEEPS_PER_CHUNK)
            report(done / total)
        for name, value in current_draw(sampler).items():
            draws[name][draw] = value
    return Chain(draws, sampler.tuning.tally, time.perf_counter() - began, done)
