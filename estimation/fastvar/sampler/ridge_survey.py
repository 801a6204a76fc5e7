"""Finding the ridge during warm-up: hold its driver at a few levels, and see what follows."""

import numpy as np
from numpy.random import Generator
from scipy.special import expit

from estimation.arrays import Floats
from estimation.fastvar.sampler.likelihood import unpack_regime_parameters
from estimation.fastvar.sampler.measurement import summarise_measurements
from estimation.fastvar.sampler.ridge import whiten_factor
from estimation.fastvar.sampler.state import LOGIT_THRESHOLD, RIDGE, Priors, Sampler
from estimation.fastvar.sampler.sweep import run_sweeps
from estimation.fastvar.sampler.trajectory import approximate_factor
from estimation.mcmc.chain import Progress

_NOISE_MULTIPLES = (0.9, 1.5, 2.3, 3.4)
_THRESHOLD_OFFSETS = (-0.2, -0.067, 0.067, 0.2)  # as shares of the prior's range
KNOTS = len(_NOISE_MULTIPLES)
_SWEEPS_PER_LOOK = 2
_BATCHES = 5
_SHRINK = 4.0


def _hold_anchor_noise(sampler: Sampler, noise_sd: float) -> Priors:
    priors, anchor = sampler.priors, sampler.data.anchor
    degrees, squares = priors.noise_degrees.copy(), priors.noise_sum_of_squares.copy()
    degrees[anchor] = 1e3 * sampler.state.factor.size
    squares[anchor] = degrees[anchor] * noise_sd**2
    return priors._replace(noise_degrees=degrees, noise_sum_of_squares=squares)


def _hold_threshold(priors: Priors, position: float) -> Priors:
    held = priors.threshold_lower + position * (priors.threshold_upper - priors.threshold_lower)
    return priors._replace(threshold_lower=float(held), threshold_upper=float(held))


def _whitened_vector(sampler: Sampler) -> Floats:
    """Return State.vector with the factor whitened and c itself in place of its logit."""
    _, priors, state, tuning, fit, scratch = sampler
    factor = state.factor.copy()
    summarise_measurements(sampler)
    approximate_factor(tuning, scratch)
    whiten_factor(state, tuning, scratch)
    vector = state.vector.copy()
    state.factor[:] = factor
    unpack_regime_parameters(state.regime_parameters, priors, fit)
    vector[factor.size + LOGIT_THRESHOLD] = fit.transition[1]
    return vector


def _drop_noise(by_date: Floats, ends: list[Floats]) -> None:
    """Shrink each date's move towards zero, since hundreds of sampling errors would add up."""
    batches = [np.array_split(end[:, : by_date.size], min(_BATCHES, len(end))) for end in ends]
    means = [np.array([batch.mean(axis=0) for batch in end]) for end in batches]
    error = np.mean(sum(end.var(axis=0) / len(end) for end in means))
    by_date *= np.maximum(0.0, 1.0 - _SHRINK * error / np.maximum(by_date**2, 1e-300))


def survey_ridge(
    sampler: Sampler, anchor_noise: float, sweeps: int, rng: Generator, progress: Progress
) -> None:
    """Learn the ridge. Its driver is c under AR(1) errors, and otherwise the anchor's noise."""
    data, priors, state, tuning, _, _ = sampler
    if data.autocorrelated:
        centre = np.clip(expit(state.regime_parameters[LOGIT_THRESHOLD]), 0.22, 0.78)
        levels = [_hold_threshold(priors, centre + offset) for offset in _THRESHOLD_OFFSETS]
        driver = state.factor.size + LOGIT_THRESHOLD
    else:
        levels = [_hold_anchor_noise(sampler, times * anchor_noise) for times in _NOISE_MULTIPLES]
        driver = state.vector.size - state.noise_sd.size + data.anchor

    before, looks, visits = state.vector.copy(), max(1, sweeps // KNOTS // _SWEEPS_PER_LOOK), []
    for level in levels:
        held, vectors = sampler._replace(priors=level), []
        for _ in range(looks):
            run_sweeps(held, _SWEEPS_PER_LOOK, 0.0, rng)
            vectors.append(_whitened_vector(held))
            progress.add(_SWEEPS_PER_LOOK)
        visits.append(np.array(vectors[looks // 5 :]))
    state.vector[:] = before  # holding may have pushed the chain into another mode

    means = np.array([visit.mean(axis=0) for visit in visits])
    if (np.diff(means[:, driver]) > 1e-9).all():  # a fixed threshold has no ridge
        tuning.ridge_knots[:] = means[:, driver]
        tuning.ridge[:] = np.diff(means, axis=0)
        for segment in range(KNOTS - 1):
            _drop_noise(tuning.ridge[segment, : state.factor.size], visits[segment : segment + 2])
        tuning.step_size[RIDGE] = 0.15 * np.ptp(tuning.ridge_knots)
