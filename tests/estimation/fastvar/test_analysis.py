"""Responses, shocks and the decomposition against closed forms and plain simulation."""

import numpy as np
import pytest

from estimation.errors import InputError
from estimation.fastvar.outputs.history import (
    financial_contributions,
    financial_shocks,
    mean_decomposition,
)
from estimation.fastvar.outputs.paths import simulate_paths
from estimation.fastvar.outputs.posterior import Draws
from estimation.fastvar.outputs.responses import response_table, simulate_responses
from tests.estimation.fastvar import reference


@pytest.fixture
def sampler():
    return reference.small_sampler(dates=60, threshold_bounds=(0.0, 0.0))


def as_draws(sampler, parameters):
    names = ("speed", "threshold", "coefficients", "covariance")
    return Draws(
        factor=sampler.state.factor[None],
        **{name: np.array([getattr(parameters, name)]) for name in names},
        macro=sampler.data.macro,
        bridged=sampler.data.macro,
        macro_used=sampler.data.macro_used > 0,
    )


def plain_path(parameters, start, noise, impulse=0.0):
    lags, series = len(start), list(start)
    for step, normal in enumerate(noise):
        coefficients, covariance = reference.mixed(parameters, series[-1][-1])
        value = coefficients @ reference.regressors(series, len(series), lags)
        value += np.linalg.cholesky(covariance) @ normal
        value[-1] += impulse * (step == 0)
        series.append(value)
    return np.array(series)


def test_paths_equal_a_plain_loop(sampler):
    p, rng = reference.get_parameters(sampler), np.random.default_rng(0)
    paths, noise = rng.standard_normal((12, 3, 5)), rng.standard_normal((10, 3, 5))
    expected = [plain_path(p, paths[:2, :, i], noise[..., i], 0.7) for i in range(5)]
    simulate_paths(
        paths, p.coefficients, p.covariance, (p.speed, p.threshold), noise, 0.7, np.empty((4, 3, 5))
    )
    np.testing.assert_allclose(paths, np.stack(expected, axis=-1), atol=1e-12)


@pytest.mark.parametrize("shock", [1.0, -2.5])
def test_with_equal_regimes_the_response_is_the_linear_one(sampler, shock):
    p = reference.get_parameters(sampler)
    p.coefficients[1], p.covariance[1] = p.coefficients[0], p.covariance[0]
    companion = np.r_[p.coefficients[0, :, 1:], np.eye(3, 6)]
    size = shock * np.linalg.cholesky(p.covariance[0])[2, 2]
    expected = np.array([size * np.linalg.matrix_power(companion, h)[:3, 2] for h in range(13)]).T
    found = simulate_responses(as_draws(sampler, p), shock, 0.5, 12, [0])[0]
    np.testing.assert_allclose(found, np.stack([expected, expected], axis=1), atol=1e-12)


def test_generalised_responses_average_over_each_regimes_months(sampler):
    p, rng = reference.get_parameters(sampler), np.random.default_rng(1)
    p.coefficients[1, 0, 3] -= 1.0
    draws = as_draws(sampler, p)
    found = simulate_responses(draws, 2.0, 0.6, 3, [0], paths=40_000)[0]
    series, impulse = draws.series(0).T, found[2, 0, 0]
    for case, chosen in enumerate([draws.weight[0] <= 0.6, draws.weight[0] > 0.6]):
        differences = [
            (
                plain_path(p, series[t : t + 2], noise, impulse)
                - plain_path(p, series[t : t + 2], noise)
            )[2:]
            for t in np.flatnonzero(chosen)
            for noise in rng.standard_normal((2500 // chosen.sum(), 4, 3))
        ]
        np.testing.assert_allclose(found[:, case], np.mean(differences, axis=0).T, atol=0.04)
    assert abs(found[0, 1, 1] - found[0, 0, 1]) > 0.1


def test_a_regime_that_never_occurs_is_refused(sampler):
    p = reference.get_parameters(sampler)
    p.threshold = 50.0
    responses = simulate_responses(as_draws(sampler, p), 1.0, 0.5, 3, [0])
    with pytest.raises(InputError, match="no two regimes"):
        response_table(responses, ["a", "b", "f"], 0.5)


def test_known_shocks_are_recovered_and_their_contributions_add_up(sampler):
    p, rng = reference.get_parameters(sampler), np.random.default_rng(2)
    noise = rng.standard_normal((58, 3))
    noise[:, 1] = 0.0
    series = plain_path(p, rng.standard_normal((2, 3)), noise)
    sampler.data.macro[:], sampler.state.factor[:] = series[:, :2].T, series[:, 2]
    draws = as_draws(sampler, p)
    np.testing.assert_allclose(financial_shocks(draws)[0][0], noise[:, 2], atol=1e-10)

    observed, parts = mean_decomposition(draws)
    np.testing.assert_allclose(observed, series[2:], atol=1e-12)
    np.testing.assert_allclose(parts.sum(axis=-1), observed, atol=1e-10)
    np.testing.assert_allclose(parts[..., 1], 0.0, atol=1e-10)
    financial = [np.zeros(3), np.zeros(3)]
    for t in range(2, 60):
        coefficients, covariance = reference.mixed(p, series[t - 1, 2])
        carried = coefficients[:, 1:] @ np.r_[financial[-1], financial[-2]]
        financial.append(carried + np.linalg.cholesky(covariance)[:, 2] * noise[t - 2, 2])
    np.testing.assert_allclose(parts[..., 2], financial[2:], atol=1e-10)
    by_draw = financial_contributions(draws, financial_shocks(draws)[1], 1)[0]
    np.testing.assert_allclose(by_draw, financial[2:], atol=1e-10)
