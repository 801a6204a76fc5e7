"""Geweke's (2004) test: alternating a sweep with fresh data must leave the prior unchanged."""

import numpy as np
import pytest
from scipy import stats

from estimation.kernels.tally import ACCEPTED
from estimation.stfm.sampler import dynamics, modes, rotation, sweep
from estimation.stfm.sampler.state import JUMP
from tests.estimation.stfm import reference
from tests.support.geweke import LARGEST_Z, largest_z

pytestmark = pytest.mark.long

# Any fixed modes must do, so these are made up.
MODES = [
    modes.Mode(np.array([[1, 0], [0.2, 1], [0.5, 0.4], [0.5, 0]]), np.array([0.0, 0.2]), np.eye(2)),
    modes.Mode(
        np.array([[1, 0], [-0.2, 1], [0.4, -0.4], [0.3, 0]]),
        np.array([0.3, 0.0]),
        np.array([[0.7, 0.2], [0.1, -0.8]]),
    ),
]


def statistics(state):
    factors = np.tanh(state.factors / 2)
    first = np.concatenate(
        [
            state.coefficients.ravel(),
            state.loadings.ravel(),
            np.log(state.noise_variance),
            [np.log(state.transition[0]), state.transition[1]],
            factors[:, [0, 4, 7, -1]].ravel(),
            [np.mean(factors[0] * factors[-1]), np.mean(factors[0, 1:] * factors[0, :-1])],
        ]
    )
    return np.concatenate([first, first**2])


def geweke(iterations, factors=2, lags=1, gaps=False, jumps=False, run_sweeps=sweep.run_sweeps):
    priors, rng = reference.small_priors(factors, lags), np.random.default_rng(4)
    independent, successive, jumped = [], [], 0
    for _ in range(iterations // 4):
        state = reference.draw_prior(priors, factors, lags, rng)
        reference.draw_panel(state, priors, lags, gaps, rng)
        independent.append(statistics(state))
    for _ in range(iterations):
        panel = reference.draw_panel(state, priors, lags, gaps, rng)
        sampler = reference.sampler_for(panel, priors, state, lags)
        run_sweeps(sampler, 2, rng)
        successive.append(statistics(state))
        if jumps:
            modes.jump(sampler, MODES, rng)
            jumped += sampler.work.tally[JUMP, ACCEPTED]
    assert jumped >= 0.05 * iterations * jumps
    return largest_z(independent, successive)


@pytest.mark.parametrize(
    "model", [{"jumps": True}, {"lags": 2, "gaps": True}, {"factors": 3, "gaps": True}], ids=str
)
def test_the_sampler_leaves_the_joint_distribution_unchanged(model):
    assert geweke(12_000, **model) < LARGEST_Z


def _without_jacobian(step):
    return lambda *arguments: 0.0


def _with_a_narrower_prior(step):
    return lambda data, priors, *rest: step(data, priors._replace(threshold_sd=0.35), *rest)


@pytest.mark.parametrize(
    ("module", "name", "break_step"),
    [
        (rotation, "log_jacobian", _without_jacobian),
        (dynamics, "transition_density", _with_a_narrower_prior),
    ],
)
def test_a_broken_step_fails_the_same_test(monkeypatch, module, name, break_step):
    for outer in ("rotate_factors", "draw_transition"):  # as Python, to call the broken step
        monkeypatch.setattr(sweep, outer, getattr(sweep, outer).py_func)
    monkeypatch.setattr(module, name, break_step(getattr(module, name)))
    assert geweke(2000, run_sweeps=sweep.run_sweeps.py_func) > LARGEST_Z


def jump_z():
    """Of the jump alone, whose faults a sweep would hide: no statistic may drift."""
    priors, rng, changes = reference.small_priors(2, 1), np.random.default_rng(5), []
    for _ in range(4000):
        state = reference.draw_prior(priors, 2, 1, rng)
        sampler = reference.sampler_for(
            reference.draw_panel(state, priors, 1, True, rng), priors, state, 1
        )
        dynamics.fill_weights(sampler.data, state, sampler.work)
        before = statistics(state)
        modes.jump(sampler, MODES, rng)
        if sampler.work.tally[JUMP, ACCEPTED]:
            changes.append(statistics(state) - before)
    moved = np.array(changes)[:, np.std(changes, axis=0) > 1e-9]
    assert len(moved) > 300
    return np.abs(moved.mean(axis=0) / stats.sem(moved)).max()


def test_the_jump_is_balanced_only_with_its_jacobian(monkeypatch):
    assert jump_z() < LARGEST_Z
    carry_over = modes.carry_over
    monkeypatch.setattr(modes, "carry_over", lambda *arguments: (carry_over(*arguments)[0], 0.0))
    assert jump_z() > LARGEST_Z
