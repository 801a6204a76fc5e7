"""The paper's simulations: no bias, no false nonlinearity, and bands that cover."""

import numpy as np
import pytest
from scipy import stats

from estimation.varx.bootstrap import bootstrap
from estimation.varx.point import point_estimate, ratio_table
from tests.estimation.varx.simulation import (
    IMPACT,
    NAMES,
    NONLINEAR,
    pearson_iv,
    problem_for,
    simulate,
    true_responses,
)

pytestmark = pytest.mark.long

BOTH = {"absolute": True}
DESIGNS = {
    "square": ({}, {}, [NONLINEAR]),
    "linear": ({"beta": 0 * NONLINEAR}, {}, [0 * NONLINEAR]),
    "skewed shocks": ({"skewed": True}, {}, [NONLINEAR]),
    "another nonlinear shock": ({"third": -0.2}, {}, [NONLINEAR]),
    "square, with both terms": ({}, BOTH, [NONLINEAR, 0 * NONLINEAR]),
    "absolute value, with both terms": ({"term": np.abs}, BOTH, [0 * NONLINEAR, NONLINEAR]),
}


def test_the_skewed_shocks_have_the_papers_moments():
    draws = pearson_iv(np.random.default_rng(0), 400_000)
    moments = draws.mean(), draws.var(), stats.skew(draws), stats.kurtosis(draws, fisher=False)
    assert moments == pytest.approx((0, 1, 0.5, 4), abs=0.08)


@pytest.mark.parametrize("design", DESIGNS)
def test_responses_are_unbiased(design):
    process, settings, impacts = DESIGNS[design]
    found = []
    for series in simulate(np.random.default_rng(0), 300, **process):
        problem = problem_for(series, **settings)[1]
        found.append(point_estimate(problem).responses[:, :13] * problem.scale)
    truth = [true_responses(impact) for impact in (IMPACT[:, 1], *impacts)]
    np.testing.assert_allclose(np.mean(found, axis=0), truth, atol=0.025)


@pytest.mark.parametrize(("beta", "rejected"), [(0.0, (0.02, 0.09)), (1.0, (0.99, 1.0))])
def test_the_test_finds_nonlinearity_only_where_there_is_some(beta, rejected):
    p_values = []
    for series in simulate(np.random.default_rng(1), 300, beta=beta * NONLINEAR):
        spec, problem = problem_for(series)
        table = ratio_table(spec, NAMES, problem, point_estimate(problem))
        p_values.append(table.set_index("dropped")["p_value"]["all"])
    assert rejected[0] <= np.mean(np.array(p_values) < 0.05) <= rejected[1]


def test_68_percent_bands_cover_about_68_percent_of_the_time():
    rng, covered = np.random.default_rng(2), []
    truth = np.array([true_responses(impact, 7) for impact in (IMPACT[:, 1], NONLINEAR)])
    for series in simulate(rng, 250):
        problem = problem_for(series)[1]
        draws = bootstrap(problem, point_estimate(problem).fit, 200, rng, lambda _: None).responses
        lower, upper = np.quantile(draws[:, :, :7] * problem.scale, [0.16, 0.84], axis=0)
        covered.append((lower <= truth) & (truth <= upper))
    coverage = np.mean(covered, axis=0)[truth != 0]
    assert coverage.mean() == pytest.approx(0.68, abs=0.05)
    assert coverage.min() > 0.55
