"""Responses, variance shares, decompositions and counterfactuals against plain simulation."""

from dataclasses import replace

import numpy as np
import pytest

from estimation.ms_sbvar.outputs.history import decompose, financial_shocks, replay
from estimation.ms_sbvar.outputs.posterior import stored_draws
from estimation.ms_sbvar.outputs.responses import financial_responses, variance_shares
from tests.estimation.ms_sbvar import reference


@pytest.fixture(scope="module")
def draws(ms_sbvar_run):
    return stored_draws(ms_sbvar_run.posterior(), 1)


def simulate(draws, regimes, shocks, start, constant=1.0):
    """The first draw's structural equations, solved a month at a time."""
    series = list(start)
    for regime, shock in zip(regimes, shocks, strict=True):
        lagged = np.concatenate([[constant], *series[: -draws.lags - 1 : -1]])
        right = draws.lagged[0, regime] @ lagged + shock
        series.append(np.linalg.solve(draws.contemporaneous[0, regime], right))
    return np.array(series[draws.lags :])


def response(draws, regimes, shock=3):
    impulse = np.zeros((len(regimes), 4))
    impulse[0, shock] = 1.0
    return simulate(draws, regimes, impulse, np.zeros((draws.lags, 4)), constant=0.0).T


def test_responses_with_the_regime_held(draws):
    found = financial_responses(draws)
    for regime, case in enumerate(("stress", "calm")):
        np.testing.assert_allclose(found[case][0], response(draws, [regime] * 61), atol=1e-9)
    assert (found["stress"][:, 3, 0] > found["calm"][:, 3, 0]).all()
    assert not found["stress"][:, :3, 0].any()
    np.testing.assert_allclose(found["calm_equal"][:, 3, 0], found["stress"][:, 3, 0])
    opposite = financial_responses(replace(draws, direction=-1))
    np.testing.assert_allclose(opposite["calm"], -found["calm"])


def test_responses_with_switching_are_the_mean_over_all_paths(draws):
    moves, expected = reference.moves(draws.coefficient_stay[0]), 0.0
    for later in np.ndindex(*[2] * 6):
        path = np.array([0, *later])
        expected += moves[path[:-1], path[1:]].prod() * response(draws, path)
    found = financial_responses(draws)["stress_switching"][0, :, :7]
    np.testing.assert_allclose(found, expected, atol=1e-10)


def test_variance_shares_weigh_each_shock_by_its_regimes_scale(draws):
    squares = np.array([response(draws, [1] * 13, shock) ** 2 for shock in range(4)]).sum(axis=2)
    found = variance_shares(draws)
    for case, scale in zip(("calm", "calm_quiet"), draws.shock_scale[0], strict=True):
        parts = squares * scale[:, None] ** 2
        np.testing.assert_allclose(found[case][0, :, 12], parts[3] / parts.sum(axis=0))


def test_each_draws_decomposition_adds_up_and_leaves_what_the_other_shocks_do(draws):
    parts, observed = decompose(draws), draws.series[draws.lags :]
    np.testing.assert_allclose(parts.sum(axis=1), np.tile(observed, (4, 1, 1)), atol=1e-7)
    without = replay(draws, slice(0, len(observed)), calm=False, no_shocks=True)
    np.testing.assert_allclose(observed - parts[:, 3], without, atol=1e-7)


def test_the_calm_counterfactual_keeps_the_shocks_and_changes_the_coefficients(draws):
    window = slice(270, 300)
    assert not draws.coefficient_path[0, window].all()
    start, shocks = draws.series[270 : 270 + draws.lags], draws.disturbances[0, window]
    expected = simulate(draws, [1] * 30, shocks, start)
    np.testing.assert_allclose(replay(draws, window, True, False)[0], expected, atol=1e-8)


def test_financial_shocks_are_about_standard_normal(draws):
    assert financial_shocks(draws)[0][:, :400].std() == pytest.approx(1, abs=0.15)


def test_a_counterfactual_that_changes_nothing_returns_the_data(ms_sbvar_run):
    window = {"window_start": "1990-01", "window_end": "2024-12"}
    table = ms_sbvar_run.table("counterfactual", scenario="none", **window)
    assert table["date"].nunique() == 420
    for column in ("value", "lower_90", "upper_90"):
        np.testing.assert_allclose(table[column], table["observed"], atol=1e-7)
    changed = ms_sbvar_run.table("counterfactual", scenario="both", **window)
    assert (changed["value"] - changed["observed"]).abs().max() > 1


def test_the_stored_decomposition_adds_up(ms_sbvar_run):
    wide = ms_sbvar_run.table("history").pivot(
        index=["date", "variable"], columns="component", values="value"
    )
    np.testing.assert_allclose(
        wide.drop(columns="observed").sum(axis=1), wide["observed"], atol=1e-7
    )
