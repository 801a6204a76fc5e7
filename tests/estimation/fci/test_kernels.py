"""The filter, the smoother and EM against dense algebra."""

import numpy as np
import pytest
from scipy import stats

from estimation.fci.em import Prior, fit_factor, log_prior
from estimation.fci.kalman import filter_factor
from estimation.fci.panel import (
    INITIAL_VARIANCE,
    Parameters,
    build_panel,
    calendar_spans,
    economic_residuals,
)
from estimation.fci.smoother import new_smoothed, smooth, split_factor
from tests.estimation.fci.simulation import aggregation, simulate


def prior_covariance(parameters, weeks):
    lags = len(parameters.dynamics)
    from_shocks = np.diag(
        np.sqrt([INITIAL_VARIANCE] * lags + [parameters.innovation_variance[0]] * weeks)
    )
    for t in range(lags, lags + weeks):
        from_shocks[t] += parameters.dynamics @ from_shocks[t - lags : t][::-1]
    return (from_shocks @ from_shocks.T)[lags:, lags:]


@pytest.fixture(params=[(1, False), (3, True), (15, False), (15, True)], ids=str)
def case(request):
    (lags, weighted), rng = request.param, np.random.default_rng(1)
    fridays, _, values, kinds, loadings = simulate(130, copies=2)
    dynamics = np.r_[0.7, 0.05 * rng.standard_normal(lags - 1)]
    count = len(kinds)
    parameters = Parameters(
        rng.standard_normal(count), loadings, rng.uniform(0.3, 2, count), dynamics, np.array([1.3])
    )
    series, week = np.nonzero(~np.isnan(values))
    rows = np.array([aggregation(fridays, *kind) for kind in kinds])[series, week]
    weight = (rows != 0).sum(axis=1) if weighted else np.ones(len(rows))
    noise = parameters.noise_variance[series]
    design, distance = (
        rows * loadings[series, None],
        values[series, week] - parameters.intercepts[series],
    )
    prior = prior_covariance(parameters, len(fridays))

    def condition(last_week):
        seen = week <= last_week
        covariance = design[seen] @ prior @ design[seen].T + np.diag((noise / weight)[seen])
        gain = prior @ design[seen].T @ np.linalg.inv(covariance)
        density = stats.multivariate_normal.logpdf(distance[seen], cov=covariance)
        # A density to the power w is a normal one with 1 / w of the variance, times a constant.
        density += (
            0.5
            * (np.log(2 * np.pi * noise / weight) - weight * np.log(2 * np.pi * noise))[seen].sum()
        )
        return gain @ distance[seen], prior - gain @ design[seen] @ prior, density

    return build_panel(values, kinds, fridays, weighted), parameters, condition


def test_the_smoother_equals_dense_algebra(case):
    panel, parameters, condition = case
    mean, covariance, density = condition(130)
    lags = len(parameters.dynamics)
    smoothed = new_smoothed(panel, lags)
    assert smooth(panel, parameters, smoothed) == pytest.approx(density, abs=1e-8)
    np.testing.assert_allclose(smoothed.mean[lags:], mean, rtol=0, atol=1e-8)
    for d in range(smoothed.covariance.shape[1]):
        np.testing.assert_allclose(
            smoothed.covariance[lags + d :, d], np.diag(covariance, -d), rtol=0, atol=1e-8
        )


def test_the_filter_equals_dense_algebra(case):
    panel, parameters, condition = case
    means, variances, log_likelihood = filter_factor(panel, parameters)
    for week in [*range(0, 130, 7), 129]:
        mean, covariance, density = condition(week)
        assert (means[week], variances[week]) == pytest.approx(
            (mean[week], covariance[week, week]), abs=1e-8
        )
    assert log_likelihood == pytest.approx(density, abs=1e-8)


def test_the_calendar_has_53_week_years_five_friday_months_and_an_empty_stretch():
    fridays, _, values, *_ = simulate(130)
    spans, in_2004 = calendar_spans(fridays), fridays.year == 2004
    assert in_2004.sum() == 53
    assert list(spans[1, in_2004][:6]) == [1, 2, 3, 4, 5, 1]
    assert spans[3, in_2004][-1] == 14
    assert np.isnan(values).all(axis=0).sum() >= 6


ESTIMATORS = {
    "likelihood": (False, Prior()),
    "pooled": (True, Prior(0.5, 0.05)),
    "hard": (True, Prior(0.95, 0.002)),
}


@pytest.fixture(params=ESTIMATORS)
def fitted(request):
    weighted, prior = ESTIMATORS[request.param]
    fridays, factor, values, kinds, loadings = simulate(600, copies=4, noise=1.5)
    panel = build_panel(values, kinds, fridays, weighted)
    return panel, prior, fit_factor(panel, 2, prior, 4000, 1e-10, lambda _: None), factor, loadings


def test_em_never_falls_and_stops_where_the_objective_is_flat(fitted):
    panel, prior, fit, *_ = fitted
    assert np.diff(fit.objective).min() > -1e-9
    weights, smoothed = np.add.reduceat(panel.weight, panel.offsets[:-1]), new_smoothed(panel, 2)
    for values in fit.parameters:
        for i in range(len(values)):
            for step in (1e-2, -1e-2):
                values[i] += step
                moved = smooth(panel, fit.parameters, smoothed) + log_prior(
                    weights, fit.parameters, prior
                )
                values[i] -= step
                assert moved < fit.objective[-1] + 0.01


def test_a_known_factor_and_its_loadings_are_recovered(fitted):
    _, _, fit, factor, loadings = fitted
    found = fit.smoothed.mean[2:]
    assert abs(np.corrcoef(found, factor)[0, 1]) > 0.95
    np.testing.assert_allclose(
        fit.parameters.loadings * np.polyfit(factor, found, 1)[0], loadings, atol=0.15
    )


def test_contributions_add_up_and_each_is_that_indicators_own_effect(fitted):
    panel, _, fit, *_ = fitted
    parts = split_factor(panel, fit.parameters, fit.smoothed.root)
    np.testing.assert_allclose(parts.sum(axis=0), fit.smoothed.mean[2:], atol=1e-9)
    panel.value[panel.offsets[3] : panel.offsets[4]] = fit.parameters.intercepts[3]
    without = new_smoothed(panel, 2)
    smooth(panel, fit.parameters, without)
    np.testing.assert_allclose(fit.smoothed.mean[2:] - without.mean[2:], parts[3], atol=1e-9)


def test_short_series_standardised_on_a_stressed_span_do_not_bias_the_level():
    fridays, factor, *_ = simulate(600)
    factor[450:] += 12
    values = factor + 2 * np.random.default_rng(2).standard_normal((10, 600))
    values[2:, :450] = np.nan
    values = (values - np.nanmean(values, 1, keepdims=True)) / np.nanstd(values, 1, keepdims=True)
    panel = build_panel(values, [("weekly", False)] * 10, fridays, weighted=True)
    found = fit_factor(panel, 2, Prior(0.5, 0.05), 3000, 1e-7, lambda _: None).smoothed.mean[2:]
    rise = [abs(path[450:].mean() - path[:450].mean()) / path.std() for path in (found, factor)]
    assert rise[0] == pytest.approx(rise[1], rel=0.1)


def test_the_adjustment_is_least_squares_at_the_indicators_frequency():
    fridays, rng = simulate(300)[0], np.random.default_rng(3)
    macro, matrix = rng.standard_normal((300, 2)), aggregation(fridays, "quarterly", False)
    values, usual = matrix @ (macro @ [2, -1] + rng.standard_normal(300)), np.ones(300)
    usual[100:110] = 0
    design, counted = np.c_[np.ones(300), matrix @ macro], np.isclose(matrix @ usual, 1)
    expected = values - design @ np.linalg.lstsq(design[counted], values[counted])[0]
    found = economic_residuals(values, macro, usual, calendar_spans(fridays)[3])
    np.testing.assert_allclose(found, expected, atol=1e-10)
