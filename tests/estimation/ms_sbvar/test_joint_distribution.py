"""Geweke's (2004) test: alternating a sweep with fresh data must leave the prior unchanged."""

import numpy as np
import pytest
from scipy import stats

from estimation.kernels.tally import ACCEPTED, TRIED
from estimation.ms_sbvar.sampler import coefficients, exchange, sweep
from estimation.ms_sbvar.sampler.chain import new_record
from estimation.ms_sbvar.sampler.likelihood import log_likelihood
from estimation.ms_sbvar.sampler.problem import build_data
from estimation.ms_sbvar.sampler.state import new_work
from tests.estimation.ms_sbvar import reference
from tests.support.geweke import LARGEST_Z, largest_z

pytestmark = pytest.mark.long

MODELS = {
    "M2Fc2v with a pandemic": ({}, [2, 3]),
    "M3c3v": ({"switching": "all", "coefficient_regimes": 3, "variance_regimes": 3}, []),
    "M2Pc with two lags": ({"switching": "production", "variance_regimes": 1, "lags": 2}, []),
    "M2c, restricted": (
        {"switching": "all", "variance_regimes": 1, "restricted": True, "multiple_sd": 0.5},
        [],
    ),
    "M4v": ({"coefficient_regimes": 1, "variance_regimes": 4}, [4]),
}
DATES = 6


def statistics(parameters, path, series, variance_regimes):
    first = np.concatenate(
        [
            parameters.coefficients.ravel(),
            np.log(parameters.precisions).ravel(),
            parameters.coefficient_stay,
            parameters.variance_stay,
            *np.divmod(path[[0, 3, -1]], variance_regimes),
            [np.mean(np.diff(path) != 0)],
            np.tanh(np.diff(series, axis=0)[[-4, -1]].ravel() / 3),
        ]
    )
    return np.concatenate([first, first**2])


def geweke(model, iterations, run_sweeps=sweep.run_sweeps):
    (settings, set_aside), rng = MODELS[model], np.random.default_rng(3)
    spec, touched = reference.small_spec(**settings), np.isin(np.arange(DATES), set_aside)
    problem = reference.small_problem(spec, np.zeros((spec.lags + DATES, 2)), touched)
    independent, successive = [], []
    for _ in range(iterations // 4):
        parameters = reference.draw_prior(problem, spec, rng)
        path = reference.draw_path(parameters, DATES, rng)
        series = reference.draw_series(spec, problem.data.block, parameters, path, touched, rng)
        independent.append(statistics(parameters, path, series, spec.variance_regimes))

    work = new_work(problem.data, parameters)
    work.path[:] = path
    for _ in range(iterations):
        series = reference.draw_series(
            spec, problem.data.block, parameters, work.path, touched, rng
        )
        sampler = sweep.Sampler(
            build_data(spec, series, touched, reference.MACRO), problem.priors, parameters, work
        )
        run_sweeps(sampler, 2, new_record(sampler, 1), rng)
        successive.append(statistics(parameters, work.path, series, spec.variance_regimes))
    assert (work.tally[:, ACCEPTED] >= 0.05 * work.tally[:, TRIED]).all()
    return largest_z(independent, successive)


@pytest.mark.parametrize("model", MODELS)
def test_the_sampler_leaves_the_joint_distribution_unchanged(model):
    assert geweke(model, 20_000) < LARGEST_Z


def _with_a_degree_less(step):
    return lambda root, dates, *rest: step(root, max(dates - 1, 0.0), *rest)


def _with_a_stickier_prior(step):
    return lambda priors, *rest: step(priors._replace(staying=priors.staying + 1), *rest)


@pytest.mark.parametrize(
    ("module", "name", "break_step"),
    [
        (coefficients, "draw_block", _with_a_degree_less),
        (sweep, "draw_staying", _with_a_stickier_prior),
    ],
)
def test_a_broken_step_fails_the_same_test(monkeypatch, module, name, break_step):
    # As Python, so that it calls the broken step.
    monkeypatch.setattr(sweep, "draw_coefficients", sweep.draw_coefficients.py_func)
    monkeypatch.setattr(module, name, break_step(getattr(module, name)))
    assert geweke("M2Fc2v with a pandemic", 4000, sweep.run_sweeps.py_func) > LARGEST_Z


@pytest.mark.parametrize("broken", [False, True])
def test_restricted_sweeps_from_a_draw_of_the_joint_distribution_stay_in_it(broken):
    """Each trial starts afresh, since explosive data can hold one long chain for ages."""
    spec = reference.small_spec(coefficient_regimes=3, restricted=True, lags=2)
    rng, touched, changes = np.random.default_rng(3), np.arange(DATES) == 3, []
    problem = reference.small_problem(spec, np.zeros((spec.lags + DATES, 2)), touched)
    priors = problem.priors._replace(proportional=problem.priors.proportional * (1 + broken))
    for _ in range(8000):
        parameters = reference.draw_prior(problem, spec, rng)
        path = reference.draw_path(parameters, DATES, rng)
        series = reference.draw_series(spec, problem.data.block, parameters, path, touched, rng)
        before, work = statistics(parameters, path, series, 2), new_work(problem.data, parameters)
        work.path[:] = path
        data = build_data(spec, series, touched, reference.MACRO)
        sampler = sweep.Sampler(data, priors, parameters, work)
        sweep.run_sweeps(sampler, 30, new_record(sampler, 1), rng)
        changes.append(statistics(parameters, work.path, series, 2) - before)
    moved = np.array(changes)[:, np.std(changes, axis=0) > 0]
    assert (np.abs(moved.mean(axis=0) / stats.sem(moved)).max() > LARGEST_Z) == broken


def test_the_exchange_alone_leaves_the_posterior_unchanged():
    """Gibbs steps would hide a fault of this one. By symmetry, a gain is as likely as a loss."""
    spec, rng = (
        reference.small_spec(coefficient_regimes=1, variance_regimes=3),
        np.random.default_rng(0),
    )
    touched, gains = np.zeros(DATES, bool), []
    problem = reference.small_problem(spec, np.zeros((1 + DATES, 2)), touched)
    for _ in range(4000):
        parameters = reference.draw_prior(problem, spec, rng)
        path = reference.draw_path(parameters, DATES, rng)
        series = reference.draw_series(spec, problem.data.block, parameters, path, touched, rng)
        data = build_data(spec, series, touched, reference.MACRO)
        work, before = new_work(data, parameters), parameters.values.copy()
        gain = np.array([-log_likelihood(data, parameters, work), -parameters.precisions.sum()])
        products = parameters.precisions.prod(axis=1)
        exchange.exchange_regimes(data, parameters, work, rng)
        np.testing.assert_allclose(parameters.precisions.prod(axis=1), products)
        if (parameters.values != before).any():
            gains.append(
                gain
                + np.array([log_likelihood(data, parameters, work), parameters.precisions.sum()])
            )
    assert len(gains) > 1000
    assert np.abs(np.mean(gains, axis=0) / stats.sem(gains)).max() < 3.5
