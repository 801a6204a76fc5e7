"""One chain, from its dispersed starts to its stored draws."""

import time
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from estimation.arrays import Floats
from estimation.mcmc.chain import Chain
from estimation.model import Report
from estimation.stfm.sampler.loadings import draw_loadings
from estimation.stfm.sampler.modes import Mode, describe_mode, jump, same_mode
from estimation.stfm.sampler.problem import Problem
from estimation.stfm.sampler.state import SPEED, THRESHOLD, new_state, new_work
from estimation.stfm.sampler.sweep import Sampler, run_sweeps
from estimation.stfm.spec import StfmSpec

# Makes so many sweeps, and returns the mean log likelihood of the last few.
Advance = Callable[[Sampler, int], float]

_SURVEY_STOPS = 50
_STARTS = 24
_MOST_SURVEYS = 5
_NEGLIGIBLE = 10.0  # log likelihood below the best mode's
_SWEEPS_PER_CHUNK = 50
_SWEEPS_PER_JUMP = 10


def dispersed_start(problem: Problem, factors: int, rng: Generator) -> Sampler:
    """Principal components of the panel under random weights, turned to fit the first series."""
    data, priors = problem.data, problem.priors
    state, work = new_state(data, factors), new_work(data, factors)
    weighted = data.panel * rng.exponential(size=(len(data.panel), 1))
    if len(weighted) < weighted.shape[1]:  # the smaller of the two products has the same roots
        scores = weighted.T @ np.linalg.eigh(weighted @ weighted.T)[1][:, -factors:]
        components = scores / np.linalg.norm(scores, axis=0)
    else:
        components = np.linalg.eigh(weighted.T @ weighted)[1][:, -factors:]
    fitted = data.panel[:factors] @ components @ components.T
    fitted += 0.1 * rng.standard_normal(fitted.shape)
    root = np.linalg.cholesky(fitted @ fitted.T)
    state.factors[:] = np.linalg.solve(root / np.diag(root), fitted)
    draw_loadings(data, priors, state, work, rng)
    state.transition[SPEED] = rng.gamma(priors.speed_shape) / priors.speed_rate
    while True:
        state.transition[THRESHOLD] = rng.normal(priors.threshold_mean, priors.threshold_sd)
        if priors.threshold_lower < state.transition[THRESHOLD] < priors.threshold_upper:
            return Sampler(data, priors, state, work)


def _survey(sampler: Sampler, sweeps: int, advance: Advance) -> tuple[float, Floats, Floats]:
    """The means of the log likelihood, the loadings and the log noise variances."""
    state, seen = sampler.state, []
    for _ in range(_SURVEY_STOPS):
        likelihood = advance(sampler, max(1, sweeps // _SURVEY_STOPS))
        seen.append((likelihood, state.loadings.copy(), np.log(state.noise_variance)))
    likelihoods, loadings, log_noise = zip(*seen[_SURVEY_STOPS // 5 :], strict=True)
    return float(np.mean(likelihoods)), np.mean(loadings, axis=0), np.mean(log_noise, axis=0)


def warm_up(starts: list[Sampler], sweeps: int, advance: Advance) -> tuple[Sampler, list[Mode]]:
    """Half the sweeps let all starts settle. The rest survey those that have settled apart."""
    settled = [advance(start, sweeps // (2 * len(starts))) for start in starts]
    found: list[tuple[float, Floats, Floats, Sampler]] = []
    surveys = 0
    for index in np.argsort(settled)[::-1]:
        start = starts[index]
        known = any(same_mode(start.state.loadings, one[1]) for one in found)
        if (
            surveys < _MOST_SURVEYS
            and not known
            and settled[index] >= max(settled) - 2 * _NEGLIGIBLE
        ):
            surveys += 1
            mode = (*_survey(start, sweeps // (2 * _MOST_SURVEYS), advance), start)
            if not any(same_mode(mode[1], one[1]) for one in found):
                found.append(mode)
    found.sort(key=lambda one: -one[0])
    modes: list[Mode] = []
    count, factors = starts[0].state.loadings.shape
    for likelihood, loadings, log_noise, _ in found if count >= 2 * factors else []:
        if likelihood > found[0][0] - _NEGLIGIBLE:
            modes.append(describe_mode(loadings, log_noise, next(iter(modes), None)))
    return found[0][3], modes


def run_chain(problem: Problem, spec: StfmSpec, index: int, report: Report) -> Chain:
    rng = np.random.default_rng([spec.seed, index])
    starts = [dispersed_start(problem, spec.factors, rng) for _ in range(_STARTS)]
    run_sweeps(starts[0], 0, rng)  # loads the kernel, which is not the sampler's time
    began, done, total = time.perf_counter(), 0, spec.warmup + spec.draws * spec.thin
    modes: list[Mode] = []

    def advance(sampler: Sampler, sweeps: int) -> float:
        nonlocal done
        chunk = _SWEEPS_PER_JUMP if len(modes) > 1 else _SWEEPS_PER_CHUNK
        for left in range(sweeps, 0, -chunk)[::-1]:
            if len(modes) > 1:
                jump(sampler, modes, rng)
            likelihood = run_sweeps(sampler, min(left, chunk), rng)
            done += min(left, chunk)
            report(min(done / total, 1.0))
        return likelihood

    sampler, modes = warm_up(starts, spec.warmup, advance)
    advance(sampler, max(1, spec.warmup - done))
    sampler.work.tally[:] = 0.0
    state: dict[str, Floats] = sampler.state._asdict()
    draws: dict[str, Floats] = {
        name: np.empty((spec.draws, *values.shape)) for name, values in state.items()
    }
    for draw in range(spec.draws):
        advance(sampler, spec.thin)
        for name, values in state.items():
            draws[name][draw] = values
    return Chain(draws, sampler.work.tally, time.perf_counter() - began, done)
