"""One chain, from its dispersed starts to its stored draws."""

import math
import time
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator
from scipy.ndimage import uniform_filter1d

from estimation.arrays import Floats
from estimation.model import Report
from estimation.ms_sbvar.sampler.density import log_prior
from estimation.ms_sbvar.sampler.problem import Problem
from estimation.ms_sbvar.sampler.state import new_parameters, new_work, unpack
from estimation.ms_sbvar.sampler.sweep import Record, Sampler, run_sweeps
from estimation.ms_sbvar.spec import MsSbvarSpec

# The starts that enter each round of the warm-up, and the share of its sweeps that the round has.
_ROUNDS = ((48, 0.5), (12, 0.3), (3, 0.2))
_SWEEPS_PER_CHUNK = 1000


@dataclass(frozen=True, eq=False)
class Chain:
    record: Record
    tally: Floats
    seconds: float
    sweeps: int


def new_record(sampler: Sampler, draws: int) -> Record:
    return Record(
        np.empty((draws, sampler.parameters.values.size)),
        np.empty((draws, sampler.work.path.size), np.int8),
        np.empty(draws),
    )


def dispersed_start(problem: Problem, spec: MsSbvarSpec, rng: Generator) -> Sampler:
    """Dates are sorted into regimes by a random mix of the variables' recent volatility."""
    data, n = problem.data, len(problem.scale)
    parameters = new_parameters(data, spec.variance_regimes)
    work = new_work(data, parameters)
    changes = data.columns[-n:] - data.columns[-n:].mean(axis=1, keepdims=True)

    def split(regimes: int) -> np.ndarray:
        noisy = rng.dirichlet(np.full(n, 0.5)) @ np.log(changes**2 + 0.01)
        volatility = uniform_filter1d(noisy + rng.standard_normal(noisy.size), rng.integers(2, 25))
        shares = np.cumsum(rng.dirichlet(np.arange(1.0, regimes + 1)))[:-1]
        return np.asarray(np.searchsorted(np.quantile(-volatility, shares), -volatility))

    work.path[:] = split(spec.coefficient_regimes) * spec.variance_regimes
    work.path[:] += split(spec.variance_regimes)
    parameters.precisions[:] = 1.5 ** np.arange(spec.variance_regimes)[:, None]
    for regime, blocks in reversed(list(enumerate(data.block))):
        parameters.coefficients[blocks, len(data.columns) - n + np.arange(n)] = 1.0 + regime / 2
    return Sampler(data, problem.priors, parameters, work)


def _sample(sampler: Sampler, draws: int, thin: int, rng: Generator, report: Report) -> Record:
    """`report` is given the sweeps just made."""
    record, step = new_record(sampler, draws), max(1, _SWEEPS_PER_CHUNK // thin)
    for first in range(0, draws, step):
        chunk = Record(*(part[first : first + step] for part in record))  # type: ignore[arg-type]
        run_sweeps(sampler, thin, chunk, rng)
        report(thin * len(chunk.values))
    return record


def run_chain(problem: Problem, spec: MsSbvarSpec, index: int, report: Report) -> Chain:
    """The warm-up tries many starts, and after each round keeps those of the highest density."""
    rng = np.random.default_rng([spec.seed, index])
    starts = [dispersed_start(problem, spec, rng) for _ in range(_ROUNDS[0][0])]
    run_sweeps(starts[0], 1, new_record(starts[0], 0), rng)  # loading it is not the sampler's time
    began, done, total = time.perf_counter(), 0.0, spec.warmup + spec.draws * spec.thin

    def count(sweeps: float) -> None:
        nonlocal done
        done += sweeps
        report(min(done / total, 1.0))

    def late_density(sweeps: float, sampler: Sampler) -> float:
        draws = min(math.ceil(sweeps), 20)
        record = _sample(sampler, draws, round(sweeps / draws) or 1, rng, count)
        prior = log_prior(problem, unpack(record.values, problem.data, spec.variance_regimes))
        return float((record.log_likelihoods + prior)[draws // 2 :].mean())

    for size, share in _ROUNDS:
        trial = partial(late_density, share * spec.warmup / size)
        starts = sorted(starts[:size], key=trial, reverse=True)
    sampler = starts[0]
    sampler.work.tally[:] = 0.0
    record = _sample(sampler, spec.draws, spec.thin, rng, count)
    return Chain(record, sampler.work.tally, time.perf_counter() - began, int(done))
