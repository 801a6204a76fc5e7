"""Each kernel against dense algebra, SciPy or finite differences."""

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.special import expit

from estimation.fastvar.sampler import coefficients, level_moves, measurement, ridge
from estimation.fastvar.sampler.density import log_conditional, log_remainder
from estimation.fastvar.sampler.gradient import find_gradient
from estimation.fastvar.sampler.likelihood import fit_var
from estimation.fastvar.sampler.trajectory import approximate_factor
from tests.estimation.fastvar import reference

MODELS = {
    "ar1": {},
    "independent, restricted": {"errors": "independent", "restricted": True},
    "pandemic, three lags": {"set_aside": (7, 8), "lags": 3, "dates": 18},
    "one macro variable, one lag": {"macro": 1, "lags": 1, "errors": "independent"},
    "four macro variables": {"macro": 4},
}


@pytest.fixture(params=MODELS)
def sampler(request):
    return reference.small_sampler(**MODELS[request.param])


def log_density(sampler):
    return log_remainder(sampler) + log_conditional(sampler)


def test_var_likelihood_equals_scipys(sampler):
    found = fit_var(sampler)
    assert found == pytest.approx(reference.var_log_likelihood(sampler), rel=1e-10)


def test_metropolis_target_equals_the_joint_density_up_to_a_constant(sampler):
    rng, gaps = np.random.default_rng(1), []
    for _ in range(5):
        sampler.state.vector[:] *= 1 + 0.2 * rng.uniform(-1, 1, sampler.state.vector.size)
        gaps.append(log_density(sampler) - reference.log_joint(sampler))
    assert np.ptp(gaps) < 1e-8


def test_gradient_equals_finite_differences(sampler):
    state, fit = sampler.state, sampler.fit
    log_density(sampler)
    find_gradient(sampler)
    found, expected = fit.gradient.copy(), []
    for i in range(found.size):
        state.vector[i] += 1e-6
        above = log_density(sampler)
        state.vector[i] -= 2e-6
        expected.append((above - log_density(sampler)) / 2e-6)
        state.vector[i] += 1e-6
    np.testing.assert_allclose(found, expected, rtol=1e-5, atol=1e-6)


def test_coefficient_draw_equals_generalised_least_squares(sampler):
    data, priors, state, _, fit, scratch = sampler
    parameters, series = reference.get_parameters(sampler), np.c_[data.macro.T, state.factor]
    n = series.shape[1]
    free, mean, prior = (
        np.tile(values, 2).ravel()
        for values in (
            priors.coefficient_free,
            priors.coefficient_mean,
            priors.coefficient_precision,
        )
    )
    precision, shift = np.diag(prior), prior * mean
    for t in range(data.lags, len(series)):
        weight = expit(parameters.speed * (series[t - 1, -1] - parameters.threshold))
        row = np.kron([1 - weight, weight], reference.regressors(series, t, data.lags))
        kept = slice(None) if data.macro_used[t - data.lags] else slice(-1, None)
        design = np.kron(np.eye(n), row)[kept]
        inverse = np.linalg.inv(reference.mixed(parameters, series[t - 1, -1])[1][kept, kept])
        precision += design.T @ inverse @ design
        shift += design.T @ inverse @ series[t, kept]
    precision, noise = precision[free][:, free], np.random.default_rng(2).standard_normal(free.size)
    expected = np.zeros(free.size)
    expected[free] = np.linalg.solve(precision, shift[free])
    expected[free] += np.linalg.solve(np.linalg.cholesky(precision).T, noise[free])

    fit_var(sampler)
    assert coefficients.draw_coefficients(
        priors, state.coefficients, fit, scratch, np.random.default_rng(2)
    )
    np.testing.assert_allclose(state.coefficients.transpose(1, 0, 2).ravel(), expected, atol=1e-9)


def test_inclusion_probability_equals_numerical_integration(sampler):
    data, priors, state, *_ = sampler
    parameters, dates = reference.get_parameters(sampler), np.flatnonzero(data.present[0])
    errors = stats.multivariate_normal(cov=reference.error_covariance(parameters, 0, dates))

    def bayes_factor_at(loading):
        values = state.panel[0, dates]
        ratio = errors.logpdf(values - loading * state.factor[dates]) - errors.logpdf(values)
        return np.exp(ratio) * stats.norm.pdf(loading, 0, np.sqrt(priors.loading_variance))

    odds = np.exp(priors.inclusion_log_odds) * integrate.quad(bayes_factor_at, -6, 6, points=[0])[0]
    rng = np.random.default_rng(3)
    measurement.draw_measurement_equations(sampler, rng)
    assert state.inclusion[0] == pytest.approx(odds / (1 + odds), rel=1e-6)


def test_holes_are_drawn_from_their_conditional_normal():
    sampler, rng = reference.small_sampler(), np.random.default_rng(4)
    data, state = sampler.data, sampler.state
    state.persistence[2], state.loadings[2] = 0.8, 0.5
    hole, values = data.hole[2], state.panel[2]
    covariance = reference.error_covariance(
        reference.get_parameters(sampler), 2, np.arange(hole.size)
    )
    gain = covariance[hole][:, ~hole] @ np.linalg.inv(covariance[~hole][:, ~hole])
    mean = 0.5 * state.factor[hole] + gain @ (values - 0.5 * state.factor)[~hole]
    draws = []
    for _ in range(20_000):
        measurement._draw_holes(values, hole, state.factor, (0.5, 0.8, state.noise_sd[2] ** 2), rng)
        draws.append(values[hole])
    np.testing.assert_allclose(np.mean(draws, axis=0), mean, atol=0.03)
    spread = covariance[hole][:, hole] - gain @ covariance[~hole][:, hole]
    np.testing.assert_allclose(np.cov(np.transpose(draws)), spread, atol=0.04)


def give_ridge(sampler, scale=0.05):
    """A bent ridge in a random direction. As in warm-up, its driver follows the knots."""
    data, priors, state, tuning, *_ = sampler
    tuning.ridge[:] = scale * np.random.default_rng(5).standard_normal(tuning.ridge.shape)
    start = state.factor.size + state.regime_parameters.size
    tuning.ridge[:, start : start + state.coefficients.size] *= np.tile(
        priors.coefficient_free.ravel(), 2
    )
    tuning.ridge_knots[:] = [-0.2, 0.1, 0.3, 0.7] if data.autocorrelated else [0.5, 0.7, 0.8, 1.1]
    anchor_noise = state.vector.size - state.noise_sd.size + data.anchor
    driver = state.factor.size + 1 if data.autocorrelated else anchor_noise
    tuning.ridge[:, driver] = np.diff(tuning.ridge_knots)


def _ridge(sampler, distance):
    tuning, scratch = sampler.tuning, sampler.scratch
    log_remainder(sampler)
    approximate_factor(tuning, scratch)
    return ridge.follow_ridge(sampler, distance)[1]


MOVES = {
    "shift": lambda s, distance: level_moves.shift_factor(s.priors, s.state, distance),
    "rescale": lambda s, distance: level_moves.rescale_factor(
        s.data.anchor, s.priors, s.state, distance
    ),
    "ridge": _ridge,
}


@pytest.mark.parametrize("name", MOVES)
def test_moves_undo_themselves_and_report_their_jacobian(sampler, name):
    move, state = MOVES[name], sampler.state
    give_ridge(sampler)
    state.regime_parameters[1], state.loadings[0] = 0.0, 0.4
    start = state.vector.copy()
    log_jacobian = move(sampler, 0.2)
    assert np.abs(state.vector - start).max() > 0.05
    assert move(sampler, -0.2) == pytest.approx(-log_jacobian)
    np.testing.assert_allclose(state.vector, start, atol=1e-10)

    free = start != 0
    free[state.factor.size + 1] = True
    free[start.size - 2 * state.loadings.size + sampler.data.anchor] = False

    def moved(change):
        state.vector[:] = start + change
        move(sampler, 0.2)
        return state.vector[free]

    slopes = [(moved(step) - moved(-step)) / 2e-6 for step in 1e-6 * np.eye(start.size)[free]]
    assert np.linalg.slogdet(slopes)[1] == pytest.approx(log_jacobian, abs=1e-5)
