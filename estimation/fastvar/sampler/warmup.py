"""Learning the proposals. Nothing here runs after warm-up, so the chain's target stays exact."""

from collections.abc import Generator as Steps

import numpy as np
from numpy.random import Generator

from estimation.arrays import Floats
from estimation.fastvar.sampler.density import log_conditional, log_remainder
from estimation.fastvar.sampler.gradient import find_gradient
from estimation.fastvar.sampler.measurement import summarise_measurements
from estimation.fastvar.sampler.ridge_survey import KNOTS, survey_ridge
from estimation.fastvar.sampler.state import (
    RESCALE,
    RIDGE,
    SHIFT,
    STEP_COUNT,
    TRAJECTORY,
    Data,
    State,
    Tuning,
)
from estimation.fastvar.sampler.sweep import Sampler, run_sweeps
from estimation.kernels.linalg import banded_cholesky

# Shares of warm-up. Every start has the pilot windows, and the best goes on. Each window ends
# with a new mass matrix. What is left at the end settles the step sizes.
STARTS = 4
_PILOT_WINDOWS = (0.012, 0.024, 0.034)
_WINDOWS = (0.08, 0.16)
_RIDGE_SURVEY = 0.36
_SWEEPS_PER_LOOK = 2
_CURVATURES_PER_WINDOW = 25
_LEARNING_RATE = 0.1


def initial_tuning(data: Data, state: State) -> Tuning:
    """Cautious proposals: short steps under a heavy mass."""
    factor_mass = np.zeros((state.factor.size, data.lags + 1))
    factor_mass[:, 0] = 50.0
    # Only persistent errors leave the factor's level and scale loose.
    moves = [RIDGE, SHIFT, RESCALE] if data.autocorrelated else [RIDGE, RIDGE]
    return Tuning(
        moves=np.array([TRAJECTORY, *moves], dtype=np.int64),
        leapfrog_steps=8 if data.autocorrelated else 5,
        step_size=np.full(STEP_COUNT, 0.05),
        factor_mass=factor_mass,
        factor_shift=factor_mass[:, 0] * state.factor,
        regime_mass_root=30.0 * np.eye(state.regime_parameters.size),
        ridge_knots=np.arange(KNOTS, dtype=float),
        ridge=np.zeros((KNOTS - 1, state.vector.size)),
        tally=np.zeros((STEP_COUNT, 3)),
    )


def _var_curvature(sampler: Sampler) -> Floats:
    """The VAR's precision for the factor with the weights held, banded."""
    lags, fit = sampler.data.lags, sampler.fit
    n, rows = fit.scores.shape
    calm, stress = sampler.state.coefficients[:, :, n::n].transpose(0, 2, 1)[..., None]
    slopes = np.zeros((lags + 1, n, rows))
    slopes[0, -1] = 1.0
    slopes[1:] = -(calm + fit.weight * (stress - calm))
    precision = np.where(
        np.tri(n, dtype=bool)[..., None], fit.precision, fit.precision.swapaxes(0, 1)
    )
    products = np.einsum("ait,bit->abt", slopes, np.einsum("ijt,bjt->bit", precision, slopes))
    band = np.zeros((rows + lags, lags + 1))
    for near in range(lags + 1):
        band[lags - near : lags - near + rows, : lags + 1 - near] += products[near, near:].T
    return band


def _banded_product(band: Floats, vector: Floats) -> Floats:
    product = band[:, 0] * vector
    for d in range(1, band.shape[1]):
        product[d:] += band[d:, d] * vector[:-d]
        product[:-d] += band[d:, d] * vector[d:]
    return product


def _evidence(sampler: Sampler, curvature: Floats) -> float:
    """The log posterior with the factor and loadings integrated out, by Laplace's method."""
    data, priors, state, _, fit, scratch = sampler
    total = log_remainder(data, priors, state, scratch)
    total += log_conditional(data, priors, state, fit, scratch)
    root = curvature.copy()
    root[:, :2] += scratch.measurement_band.T
    if not banded_cholesky(root):
        return -np.inf
    included = state.loadings != 0.0
    changes = state.factor[1:] - state.persistence[included, None] * state.factor[:-1]
    precisions = (data.present[included, 1:] * changes**2).sum(1) / state.noise_sd[included] ** 2
    volumes = -0.5 * np.log1p(priors.loading_variance * precisions)
    return float(total + np.log(root[:, 0]).sum() + (priors.inclusion_log_odds + volumes).sum())


def _learn_mass(sampler: Sampler, sweeps: int, rng: Generator) -> Steps[int, None, float]:
    """Returns the mean evidence along the way."""
    data, priors, state, tuning, fit, scratch = sampler
    looks = max(1, sweeps // _SWEEPS_PER_LOOK)
    gradients, curvatures, factors, measurement_pulls, evidence = [], [], [], [], []
    for look in range(looks):
        run_sweeps(sampler, _SWEEPS_PER_LOOK, _LEARNING_RATE, rng)
        summarise_measurements(data, priors, state, scratch)
        log_conditional(data, priors, state, fit, scratch)
        find_gradient(data.lags, priors, state, fit, scratch)
        gradients.append(fit.gradient[state.factor.size :].copy())
        factors.append(state.factor.copy())
        held = _banded_product(scratch.measurement_band.T, state.factor)
        measurement_pulls.append(scratch.measurement_shift - held)
        if look % max(1, looks // _CURVATURES_PER_WINDOW) == 0:
            curvatures.append(_var_curvature(sampler))
            evidence.append(_evidence(sampler, curvatures[-1]))
        yield _SWEEPS_PER_LOOK

    tuning.factor_mass[:] = np.mean(curvatures, axis=0)
    # On average the VAR pulls the factor as hard as the indicators do, the other way.
    tuning.factor_shift[:] = _banded_product(tuning.factor_mass, np.mean(factors, axis=0))
    tuning.factor_shift[:] -= np.mean(measurement_pulls, axis=0)

    # The gradient's mean square is the mean curvature. With few looks, trust mostly its diagonal.
    information = np.transpose(gradients) @ np.array(gradients) / looks
    trust = looks / (looks + len(information))
    diagonal = np.diag(np.diag(information) + 1e-3)
    tuning.regime_mass_root[:] = np.linalg.cholesky(trust * information + (1 - trust) * diagonal)
    return float(np.mean(evidence))


def _pilot(start: Sampler, sweeps: int, rng: Generator) -> Steps[int, None, float]:
    for share in _PILOT_WINDOWS:
        evidence = yield from _learn_mass(start, int(share * sweeps), rng)
    return evidence


def warm_up(starts: list[Sampler], sweeps: int, rng: Generator) -> Steps[int, None, Sampler]:
    """Adapt for about `sweeps` sweeps, yielding the number done since the last yield.

    The posterior has local modes of negligible mass that a chain does not leave, such as one with
    the threshold at its lower bound. Hence several starts, of which the best is returned.
    """
    evidence = []
    for start in starts:
        evidence.append((yield from _pilot(start, sweeps, rng)))
    sampler = starts[int(np.argmax(evidence))]
    for share in _WINDOWS:
        yield from _learn_mass(sampler, int(share * sweeps), rng)
    quietest = min(start.state.noise_sd[start.data.anchor] for start in starts)
    yield from survey_ridge(sampler, quietest, int(_RIDGE_SURVEY * sweeps), rng)
    spent = len(starts) * sum(_PILOT_WINDOWS) + sum(_WINDOWS) + _RIDGE_SURVEY
    for _ in range(int((1 - spent) * sweeps)):
        run_sweeps(sampler, 1, 0.4 * _LEARNING_RATE, rng)
        yield 1
    sampler.tuning.tally[:] = 0.0
    return sampler
