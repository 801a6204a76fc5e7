"""Responses, shocks and the decomposition against closed forms and plain simulation."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from estimation.analysis.attribution import ROLLING_MONTHS
from estimation.errors import InputError
from estimation.fastvar.outputs.history import financial_shocks, shapley_parts, shock_kinds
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


def test_cumulative_responses_are_summed_draw_by_draw():
    responses = np.random.default_rng(3).standard_normal((41, 1, 2, 5))
    last = response_table(responses, ["a"], 0.5).query("horizon == 4")
    sums = responses[:, 0].sum(axis=-1) / 12
    np.testing.assert_allclose(last["cumulative_value"], np.median(sums, axis=0))
    np.testing.assert_allclose(last["cumulative_upper"], np.quantile(sums, 0.84, axis=0))


def simulated(parameters, macro=2):
    """Return known shocks, the 60 months that they make, and those as one posterior draw."""
    rng = np.random.default_rng(2)
    noise = rng.standard_normal((58, macro + 1))
    series = plain_path(parameters, rng.standard_normal((2, macro + 1)), noise)
    names = ("speed", "threshold", "coefficients", "covariance")
    drawn = {name: np.array([getattr(parameters, name)]) for name in names}
    observed = {"macro": series[:, :-1].T, "bridged": series[:, :-1].T}
    draws = Draws(factor=series[None, :, -1], macro_used=np.ones(58, bool), **observed, **drawn)
    return noise, series, draws


def test_known_shocks_are_recovered_and_shared_over_all_orders(sampler):
    p = reference.get_parameters(sampler)
    noise, series, draws = simulated(p)
    np.testing.assert_allclose(financial_shocks(draws)[0], noise[:, 2], atol=1e-10)

    def path(kinds):
        return plain_path(p, series[10:12], noise[10:30] * np.isin(range(3), kinds))[2:]

    expected = np.zeros((20, 3, 5))
    expected[..., -1] = path([])
    for order in permutations(range(3)):
        for place, kind in enumerate(order):
            expected[..., kind] += (path(order[: place + 1]) - path(order[:place])) / 6
    np.testing.assert_allclose(shapley_parts(draws, slice(10, 30))[0], expected, atol=1e-9)


def test_with_equal_regimes_the_decomposition_is_the_ordinary_one(sampler):
    p = reference.get_parameters(sampler)
    p.coefficients[1], p.covariance[1] = p.coefficients[0], p.covariance[0]
    noise, _, draws = simulated(p)
    companion, root = (
        np.r_[p.coefficients[0, :, 1:], np.eye(3, 6)],
        np.linalg.cholesky(p.covariance[0]),
    )
    moves = [np.linalg.matrix_power(companion, h)[:3, :3] @ root for h in range(ROLLING_MONTHS)]
    expected = [
        sum(one * shocks for one, shocks in zip(moves, noise[t::-1], strict=False))
        for t in range(58)
    ]
    np.testing.assert_allclose(shapley_parts(draws, None)[0, ..., :3], expected, atol=1e-9)


def test_a_rolling_start_is_a_window_for_each_month_and_adds_up_through_the_pandemic(sampler):
    _, series, draws = simulated(reference.get_parameters(sampler))
    series = series.copy()
    series[32:36, :2] -= 9.0
    draws = replace(draws, macro=series[:, :2].T, macro_used=~np.isin(range(58), range(30, 36)))
    parts = shapley_parts(draws, None)[0]
    np.testing.assert_allclose(parts.sum(axis=-1), series[2:], atol=1e-8)
    assert not parts[:30, :, -2].any()
    assert parts[30:34, :2, -2].max() < -4
    for last in range(58):
        window = slice(max(0, last + 1 - ROLLING_MONTHS), last + 1)
        np.testing.assert_allclose(parts[last], shapley_parts(draws, window)[0, -1], atol=1e-9)


def test_many_macro_variables_share_one_kind_of_shock(sampler):
    p = reference.get_parameters(sampler)
    p.coefficients = 0.15 * np.random.default_rng(4).standard_normal((2, 5, 11))
    p.covariance = np.array([np.eye(5) + 0.3, 2 * np.eye(5) + 0.5])
    noise, series, draws = simulated(p, macro=4)
    parts = shapley_parts(draws, slice(0, 12))[0]
    none, other, financial = (
        plain_path(p, series[:2], noise[:12] * on)[2:] for on in (0, [1, 1, 1, 1, 0], np.eye(5)[4])
    )
    assert shock_kinds(list("abcd")) == ["other", "financial", "pandemic"]
    np.testing.assert_allclose(
        2 * parts[..., 0], other - none + series[2:14] - financial, atol=1e-9
    )
