"""The two steps and what follows from them, against statsmodels and plain least squares."""

from itertools import product

import numpy as np
import pytest
from statsmodels.tsa.api import VAR

from estimation.analysis.decomposition import lagged_regressors, largest_roots
from estimation.varx.point import decompose, point_estimate, variance_shares
from tests.estimation.varx.simulation import MONTHS, problem_for, simulate

SERIES = simulate(np.random.default_rng(0), 1)[0]
HIGH = 1.0 * (np.sin(np.arange(MONTHS) / 9) > 0)


def test_without_nonlinear_terms_the_responses_are_statsmodels():
    problem = problem_for(SERIES, square=False, lags=3)[1]
    point, peer = point_estimate(problem), VAR(SERIES).fit(3)
    correction = np.sqrt(peer.df_resid / peer.nobs)
    expected = correction * peer.irf(48).orth_irfs[:, :, 1]
    np.testing.assert_allclose(point.responses[0] * problem.scale, expected, atol=1e-10)
    shares = variance_shares(problem, point)
    # Sample variances of the errors, against the formula for uncorrelated shocks.
    np.testing.assert_allclose(shares[:, 0, :13], peer.fevd(13).decomp[:, :, 1], atol=0.04)
    np.testing.assert_array_equal(shares[:, 0], shares[:, 1])


def least_squares(regressors, target):
    coefficients = np.linalg.lstsq(regressors, target)[0]
    return coefficients, target - regressors @ coefficients


@pytest.mark.parametrize(("b", "c", "lags"), list(product([True, False], [True, False], [0, 2])))
def test_both_steps_equal_plain_least_squares(b, c, lags):
    settings = {"restrict_slow": b, "restrict_shocked": c, "nonlinear_lags": lags}
    problem = problem_for(SERIES, HIGH, lags=2, absolute=True, state="d", **settings)[1]
    point, series = point_estimate(problem), problem.sample.series
    base, current = lagged_regressors(series, 2), series[2:]
    shock = least_squares(np.c_[base, current[:, 0]], current[:, 1])[1]
    shock /= shock.std()
    terms = [shock**2, np.abs(shock), HIGH[2:] * shock]
    lagged = [np.r_[[g.mean()] * k, g[: len(g) - k]] for g in terms for k in range(lags + 1)]
    extras, now = np.c_[shock, *lagged], np.tile(np.arange(lags + 1) == 0, 3)
    entering = [[False, *(~now | (not b))], [True, *[not c] * len(now)], [True] * (1 + len(now))]
    impulses = np.zeros((3, extras.shape[1]))
    for j, enters in enumerate(np.array(entering)):
        coefficients = least_squares(np.c_[base, extras[:, enters]], current[:, j])[0]
        impulses[j, enters] = coefficients[7:]
        np.testing.assert_allclose(point.fit.base[j], coefficients[:7], atol=1e-9)
    np.testing.assert_allclose(point.fit.extra, impulses, atol=1e-9)

    path, own = [np.zeros(3)] * 2, np.c_[impulses[:, 1 : lags + 2], np.zeros((3, 8))]
    for h in range(8):
        path.append(point.fit.base[:, 1:] @ np.r_[path[-1], path[-2]] + own[:, h])
    np.testing.assert_allclose(point.responses[1, :8], path[2:], atol=1e-9)
    np.testing.assert_allclose(decompose(problem, point).sum(axis=-1), current, atol=1e-9)


def test_the_decomposition_convolves_the_shocks_with_their_responses():
    problem = problem_for(SERIES)[1]
    point = point_estimate(problem)
    parts, shock = decompose(problem, point), point.extras[0]
    for part, driver in enumerate([shock, shock**2 - 1]):
        expected = np.convolve(driver, point.responses[part, :, 2])[:49]
        np.testing.assert_allclose(parts[:49, 2, part], expected, atol=1e-9)


def test_the_impact_shares_have_their_closed_form():
    """The fast variable's error is -0.4 u₁ - 0.1 u + 0.5 u² + 0.5 u₃, and u² has variance 2."""
    samples = simulate(np.random.default_rng(3), 60)
    problems = (problem_for(series)[1] for series in samples)
    shares = np.mean([variance_shares(one, point_estimate(one))[2, :, 0] for one in problems], 0)
    np.testing.assert_allclose(shares, np.array([0.01, 0.51]) / 0.92, atol=0.025)


@pytest.mark.parametrize(("n", "lags"), [(1, 1), (4, 1), (7, 5)])
def test_the_largest_root_is_the_largest_eigenvalues_modulus(n, lags):
    coefficients = np.random.default_rng(0).normal(0, 0.4, (50, n, n * lags))
    companions = [np.r_[one, np.eye(n * lags - n, n * lags)] for one in coefficients]
    expected = np.abs(np.linalg.eigvals(companions)).max(axis=1)
    np.testing.assert_allclose(largest_roots(coefficients), expected, rtol=1e-5)
    assert largest_roots(0 * coefficients).max() < 1e-6
