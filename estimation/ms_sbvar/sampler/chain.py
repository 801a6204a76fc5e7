"""The MS-SBVAR's own part of a chain: its starts and warm-up, its draws and its state."""

import math
from functools import partial

import numpy as np
from numpy.random import Generator
from scipy.ndimage import uniform_filter1d

from estimation.arrays import Floats, NamedArrays
from estimation.mcmc.chain import Progress, Stepper, record_draws
from estimation.ms_sbvar.sampler.density import log_prior
from estimation.ms_sbvar.sampler.problem import Problem
from estimation.ms_sbvar.sampler.state import new_parameters, new_work, unpack
from estimation.ms_sbvar.sampler.sweep import Record, Sampler, run_sweeps
from estimation.ms_sbvar.spec import MsSbvarSpec

# The starts that enter each round of the warm-up, and the share of its sweeps that the round has.
_ROUNDS = ((48, 0.5), (12, 0.3), (3, 0.2))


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


class MsSbvarStepper(Stepper):
    sweeps_per_call = 1000

    def __init__(self, problem: Problem, spec: MsSbvarSpec, rng: Generator) -> None:
        self.starts = [dispersed_start(problem, spec, rng) for _ in range(_ROUNDS[0][0])]
        self.sampler, self.rng, self.problem = self.starts[0], rng, problem
        self.latest = new_record(self.sampler, 1)

    def _try_start(self, sweeps: float, progress: Progress, start: Sampler) -> float:
        """Run on from a start, and return its mean log posterior over the later half."""
        self.sampler, count = start, min(math.ceil(sweeps), 20)
        draws = record_draws(self, count, round(sweeps / count) or 1, progress)
        parameters = unpack(draws["values"], start.data, len(start.parameters.precisions))
        density = draws["log_likelihoods"] + log_prior(self.problem, parameters)
        return float(density[count // 2 :].mean())

    def warm_up(self, sweeps: int, progress: Progress) -> None:
        """Try many starts, and after each round keep those of the highest density."""
        for size, share in _ROUNDS:
            trial = partial(self._try_start, share * sweeps / size, progress)
            self.starts = sorted(self.starts[:size], key=trial, reverse=True)
        self.sampler = self.starts[0]

    def advance(self, sweeps: int) -> None:
        run_sweeps(self.sampler, sweeps, self.latest, self.rng)

    def fill(self, draws: NamedArrays, count: int, thin: int, progress: Progress) -> None:
        """A sweep takes microseconds, so the kernel records many draws in one call."""
        run_sweeps(self.sampler, thin, Record(**draws), self.rng)
        progress.add(count * thin)

    def draw(self) -> NamedArrays:
        return {name: values[0] for name, values in self.latest._asdict().items()}

    def state(self) -> NamedArrays:
        arrays = self.sampler.parameters._asdict() | {"path": self.sampler.work.path}
        return {name: values for name, values in arrays.items() if name != "values"}

    def tally(self) -> Floats:
        return self.sampler.work.tally
