"""Responses, variance shares, decompositions and counterfactuals against plain simulation."""

from dataclasses import replace

import numpy as np
import pytest

import stressboard
from estimation.analysis.attribution import shapley_weights, subsets
from estimation.ms_sbvar.outputs.attribution import decompose
from estimation.ms_sbvar.outputs.history import financial_shocks, replay
from estimation.ms_sbvar.outputs.posterior import stored_draws
from estimation.ms_sbvar.outputs.responses import financial_responses, variance_shares
from estimation.ms_sbvar.spec import PAPER_VARIANTS
from tests.estimation.ms_sbvar import reference
from tests.support.files import use_home


@pytest.fixture(scope="module")
def draws(module_home):
    """The paper's model, which has both chains, on the snapshot."""
    with use_home(module_home):
        run = stressboard.run("ms-sbvar", **PAPER_VARIANTS[7], warmup=1000, draws=20)
    return stored_draws(run.posterior(), 1)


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


@pytest.mark.parametrize("window", [None, slice(266, 302), slice(420, 440), slice(0, 1)])
def test_each_draws_decomposition_adds_up(draws, window):
    observed = draws.series[draws.lags :][window or slice(None)]
    total = decompose(draws, window).sum(axis=-1)
    np.testing.assert_allclose(total, np.tile(observed, (4, 1, 1)), atol=1e-8, rtol=0)


def test_the_parts_are_the_shapley_values_of_every_subsets_simulation(draws):
    window, calm = slice(266, 302), draws.coefficient_stay.shape[1] - 1
    start, shocks = draws.series[266 : 266 + draws.lags], draws.disturbances[0, window]
    actual = draws.coefficient_path[0, window]
    paths = [
        simulate(draws, actual if on[4] else [calm] * 36, shocks * on[:4], start)
        for on in subsets(5)
    ]
    parts = np.delete(decompose(draws, window)[0], 4, axis=-1)  # There is no pandemic.
    np.testing.assert_allclose(parts, np.stack(paths, axis=-1) @ shapley_weights(5), atol=1e-8)
    assert np.abs(parts[..., 4]).max() > 0.1


@pytest.mark.parametrize("month", [5, 23, 289, 430])
def test_a_rolling_start_is_a_window_of_the_last_two_years(draws, month):
    window = slice(max(0, month - 23), month + 1)
    np.testing.assert_allclose(
        decompose(draws)[:, month], decompose(draws, window)[:, -1], atol=1e-9
    )


def test_with_equal_regimes_it_is_the_ordinary_decomposition(draws):
    same = replace(
        draws,
        contemporaneous=draws.contemporaneous[:, -1:] + 0 * draws.contemporaneous,
        lagged=draws.lagged[:, -1:] + 0 * draws.lagged,
    )
    parts, shocks = decompose(same, slice(266, 302))[0], same.disturbances[0, 266:302]
    for shock in range(4):
        convolved = [
            np.convolve(row, shocks[:, shock])[:36] for row in response(same, [0] * 36, shock)
        ]
        np.testing.assert_allclose(parts[..., shock], np.transpose(convolved), atol=1e-8)
    np.testing.assert_allclose(parts[..., 4:6], 0, atol=1e-8)


def test_the_baseline_knows_nothing_of_the_regimes_that_occurred(draws):
    calm = replace(draws, coefficient_path=np.ones_like(draws.coefficient_path))
    np.testing.assert_array_equal(decompose(draws)[..., -1], decompose(calm)[..., -1])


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


@pytest.mark.parametrize("window", [{}, {"history_start": "2007-07"}])
def test_the_table_adds_up_and_the_switch_to_stress_lowers_output_in_2009(ms_sbvar_run, window):
    table = ms_sbvar_run.table("history", **window)
    wide = table.pivot(index=["date", "variable"], columns="component", values="value")
    data = ms_sbvar_run.posterior()["observed_data"]["series"].to_series()[wide.index]
    for total in (wide.drop(columns="observed").sum(axis=1), wide["observed"]):
        np.testing.assert_allclose(total, data, atol=1e-8, rtol=0)
    assert wide.loc[("2009-06-01", "monthly_gdp"), "regime"] < 0
    assert (table["lower_90"] <= table["upper_90"]).all()
