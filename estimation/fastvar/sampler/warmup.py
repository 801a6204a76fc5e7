"""Learning the proposals. Nothing here runs after warm-up, so the chain's target stays exact."""

import numpy as np
from numpy.random import Generator

from estimation.arrays import Floats
from estimation.fastvar.sampler.density import log_conditional, log_remainder
from estimation.fastvar.sampler.gradient import find_gradient
from estimation.fastvar.sampler.measurement import summarise_measurements
from estimation.fastvar.sampler.ridge_survey import KNOTS, survey_ridge
from estimation.fastvar.sampler.state import STEP_NAMES, Data, Sampler, State, Tuning
from estimation.fastvar.sampler.sweep import run_sweeps
from estimation.kernels.linalg import banded_cholesky
from estimation.mcmc.chain import Progress

# The windows are shares of warm-up. Every start has the pilot windows, and the best goes on. Each
# window ends with a new mass matrix. What is left at the end settles the step sizes.
STARTS = 4
_PILOT_WINDOWS = (0.012, 0.024, 0.034)
_WINDOWS = (0.08, 0.16)
_RIDGE_SURVEY = 0.36
_SWEEPS_PER_LOOK = 2
_CURVATURES_PER_WINDOW = 25
_LEARNING_RATE = 0.1
_FEWEST_LOOKS = 5  # that can tell a mean from a variance


def initial_tuning(data: Data, state: State) -> Tuning:
    """Return cautious proposals, which take short steps under a heavy mass."""
    factor_mass = np.zeros((state.factor.size, data.lags + 1))
    factor_mass[:, 0] = 50.0
    return Tuning(
        ridge_moves=1 if data.autocorrelated else 2,
        moves_level=data.autocorrelated,  # only persistent errors leave the level and scale loose
        leapfrog_steps=8 if data.autocorrelated else 5,
        step_size=np.full(len(STEP_NAMES), 0.05),
        factor_mass=factor_mass,
        factor_shift=factor_mass[:, 0] * state.factor,
        regime_mass_root=30.0 * np.eye(state.regime_parameters.size),
        ridge_knots=np.arange(KNOTS, dtype=float),
        ridge=np.zeros((KNOTS - 1, state.vector.size)),
        tally=np.zeros((len(STEP_NAMES), 3)),
    )


def _var_curvature(sampler: Sampler) -> Floats:
    """Return the VAR's banded precision matrix for the factor, with the weights held."""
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
    """Return the log posterior with the factor and loadings integrated out (Laplace's method)."""
    data, priors, state, _, _, scratch = sampler
    total = log_remainder(sampler) + log_conditional(sampler)
    root = curvature.copy()
    root[:, :2] += scratch.measurement_band.T
    if not banded_cholesky(root):
        return -np.inf
    included = state.loadings != 0.0
    changes = state.factor[1:] - state.persistence[included, None] * state.factor[:-1]
    precisions = (data.present[included, 1:] * changes**2).sum(1) / state.noise_sd[included] ** 2
    volumes = -0.5 * np.log1p(priors.loading_variance * precisions)
    return float(total + np.log(root[:, 0]).sum() + (priors.inclusion_log_odds + volumes).sum())


def _learn_mass(sampler: Sampler, sweeps: int, rng: Generator, progress: Progress) -> float:
    """Run a window of sweeps and set the mass matrices from it. Return its mean evidence."""
    _, _, state, tuning, fit, scratch = sampler
    looks = max(1, sweeps // _SWEEPS_PER_LOOK)
    gradients, curvatures, factors, measurement_pulls, evidence = [], [], [], [], []
    for look in range(looks):
        run_sweeps(sampler, _SWEEPS_PER_LOOK, _LEARNING_RATE, rng)
        summarise_measurements(sampler)
        log_conditional(sampler)
        find_gradient(sampler)
        gradients.append(fit.gradient[state.factor.size :].copy())
        factors.append(state.factor.copy())
        held = _banded_product(scratch.measurement_band.T, state.factor)
        measurement_pulls.append(scratch.measurement_shift - held)
        if look % max(1, looks // _CURVATURES_PER_WINDOW) == 0:
            curvatures.append(_var_curvature(sampler))
            evidence.append(_evidence(sampler, curvatures[-1]))
        progress.add(_SWEEPS_PER_LOOK)

    tuning.factor_mass[:] = np.mean(curvatures, axis=0)
    # On average the VAR pulls the factor as hard as the indicators do, the other way.
    tuning.factor_shift[:] = _banded_product(tuning.factor_mass, np.mean(factors, axis=0))
    tuning.factor_shift[:] -= np.mean(measurement_pulls, axis=0)

    # The gradient's variance is the mean curvature. Its mean is left out: a chain that is still on
    # its way would take that for curvature, and never arrive. With few looks, trust the diagonal.
    centred = gradients - np.mean(gradients, axis=0) * (looks >= _FEWEST_LOOKS)
    information = centred.T @ centred / looks
    trust = looks / (looks + len(information))
    diagonal = np.diag(np.diag(information) + 1e-3)
    tuning.regime_mass_root[:] = np.linalg.cholesky(trust * information + (1 - trust) * diagonal)
    return float(np.mean(evidence))


def warm_up(starts: list[Sampler], sweeps: int, rng: Generator, progress: Progress) -> Sampler:
    """Adapt the proposals for about `sweeps` sweeps.

    The posterior has local modes of negligible mass that a chain does not leave, such as one with
    the threshold at its lower bound. Hence several starts, of which the best is returned.
    """
    evidence = [
        [_learn_mass(start, int(share * sweeps), rng, progress) for share in _PILOT_WINDOWS]
        for start in starts
    ]
    sampler = starts[int(np.argmax([windows[-1] for windows in evidence]))]
    for share in _WINDOWS:
        _learn_mass(sampler, int(share * sweeps), rng, progress)
    quietest = min(start.state.noise_sd[start.data.anchor] for start in starts)
    survey_ridge(sampler, quietest, int(_RIDGE_SURVEY * sweeps), rng, progress)
    spent = len(starts) * sum(_PILOT_WINDOWS) + sum(_WINDOWS) + _RIDGE_SURVEY
    for _ in range(int((1 - spent) * sweeps)):
        run_sweeps(sampler, 1, 0.4 * _LEARNING_RATE, rng)
        progress.add(1)
    return sampler
