"""The STFM's own part of a chain: its starts and warm-up, its draws and its state."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from estimation.arrays import Floats, NamedArrays
from estimation.mcmc.chain import Progress, Stepper, make_sweeps
from estimation.stfm.sampler.loadings import draw_loadings
from estimation.stfm.sampler.modes import Mode, describe_mode, jump, same_mode
from estimation.stfm.sampler.problem import Problem
from estimation.stfm.sampler.state import SPEED, THRESHOLD, Sampler, new_state, new_work
from estimation.stfm.sampler.sweep import run_sweeps
from estimation.stfm.spec import StfmSpec

_SURVEY_STOPS = 50
_STARTS = 24
_MOST_SURVEYS = 5
_NEGLIGIBLE = 10.0  # a mode this far below the best in log likelihood is ignored
_SWEEPS_PER_CALL = 50
_SWEEPS_PER_JUMP = 10


def dispersed_start(problem: Problem, factors: int, rng: Generator) -> Sampler:
    """Start from principal components under random weights, rotated to fit the first series."""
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
    lower, upper = priors.threshold_lower, priors.threshold_upper
    centre = np.clip(priors.threshold_mean, lower, upper)
    while True:
        state.transition[THRESHOLD] = rng.normal(centre, priors.threshold_sd)
        if lower < state.transition[THRESHOLD] < upper:
            return Sampler(data, priors, state, work)


class _Survey(NamedTuple):
    """These are the means over a stretch of sweeps from one start."""

    log_likelihood: float
    loadings: Floats
    log_noise: Floats
    start: Sampler


class StfmStepper(Stepper):
    def __init__(self, problem: Problem, spec: StfmSpec, rng: Generator) -> None:
        self.starts = [dispersed_start(problem, spec.factors, rng) for _ in range(_STARTS)]
        self.sampler, self.rng = self.starts[0], rng
        # The modes have a fixed number of places, so that all chains' states have the same shapes.
        blank = describe_mode(self.sampler.state.loadings, self.sampler.state.noise_variance, None)
        self.places = Mode(*(np.zeros((_MOST_SURVEYS, *part.shape)) for part in blank))
        self.mode_count = np.zeros((), np.int64)

    @property
    def sweeps_per_call(self) -> int:  # type: ignore[override]
        return _SWEEPS_PER_JUMP if self.mode_count > 1 else _SWEEPS_PER_CALL

    def _modes(self) -> list[Mode]:
        return [Mode(*(part[i] for part in self.places)) for i in range(self.mode_count)]

    def _run_on(self, start: Sampler, sweeps: int, progress: Progress) -> float:
        """Advance one start, and return the mean log likelihood of its last few sweeps."""
        self.sampler = start
        make_sweeps(self, max(1, sweeps), progress)
        return self.log_likelihood

    def _survey(self, start: Sampler, sweeps: int, progress: Progress) -> _Survey:
        state, seen = start.state, []
        for _ in range(_SURVEY_STOPS):
            likelihood = self._run_on(start, sweeps // _SURVEY_STOPS, progress)
            seen.append((likelihood, state.loadings.copy(), np.log(state.noise_variance)))
        settled = zip(*seen[_SURVEY_STOPS // 5 :], strict=True)
        likelihood, loadings, log_noise = (np.mean(values, axis=0) for values in settled)
        return _Survey(likelihood, loadings, log_noise, start)

    def warm_up(self, sweeps: int, progress: Progress) -> None:
        """Half the sweeps let all starts settle. The rest survey those that have settled apart."""
        settled = [self._run_on(start, sweeps // (2 * _STARTS), progress) for start in self.starts]
        found, surveys = list[_Survey](), 0
        for index in np.argsort(settled)[::-1]:
            start, promising = self.starts[index], settled[index] >= max(settled) - 2 * _NEGLIGIBLE
            known = any(same_mode(start.state.loadings, one.loadings) for one in found)
            if surveys < _MOST_SURVEYS and promising and not known:
                surveys += 1
                survey = self._survey(start, sweeps // (2 * _MOST_SURVEYS), progress)
                if not any(same_mode(survey.loadings, one.loadings) for one in found):
                    found.append(survey)
        found.sort(key=lambda one: -one.log_likelihood)
        series, factors = found[0].loadings.shape
        for one in found:
            if series >= 2 * factors and one.log_likelihood > found[0].log_likelihood - _NEGLIGIBLE:
                mode = describe_mode(one.loadings, one.log_noise, next(iter(self._modes()), None))
                for place, part in zip(self.places, mode, strict=True):
                    place[self.mode_count] = part
                self.mode_count += 1
        self._run_on(found[0].start, sweeps - progress.sweeps, progress)

    def advance(self, sweeps: int) -> None:
        if sweeps and self.mode_count > 1:
            jump(self.sampler, self._modes(), self.rng)
        self.log_likelihood = run_sweeps(self.sampler, sweeps, self.rng)

    def draw(self) -> NamedArrays:
        draw = self.sampler.state._asdict()
        draw["speed"], draw["threshold"] = draw.pop("transition")
        return draw

    def state(self) -> NamedArrays:
        modes = {f"mode_{name}": part for name, part in self.places._asdict().items()}
        return self.sampler.state._asdict() | modes | {"mode_count": self.mode_count}

    def tally(self) -> Floats:
        return self.sampler.work.tally
