import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy.signal import lfilter

from estimation.mcmc.diagnostics import measure_mixing, verdict


def chains(persistence, shape=(4, 1000, 3), seed=0):
    return lfilter(
        [1], [1, -persistence], np.random.default_rng(seed).standard_normal(shape), axis=1
    )


@pytest.mark.parametrize("persistence", [-0.6, 0.0, 0.7, 0.999])
@pytest.mark.parametrize("shape", [(4, 500, 60), (2, 21, 60), (3, 10, 60)])
@pytest.mark.parametrize("ties", [False, True])
def test_rhat_and_ess_equal_arvizs(persistence, shape, ties):
    # On a binary grid, where ArviZ's own ranks owe nothing to rounding.
    draws = np.round(chains(persistence, shape) * 2**16) / 2**16
    if ties:
        draws *= np.abs(draws) > 0.4
    found = measure_mixing(draws)
    np.testing.assert_allclose(
        found.rhat, array_stats.rhat(draws, chain_axis=0, draw_axis=1), rtol=1e-9
    )
    np.testing.assert_allclose(
        found.ess, array_stats.ess(draws, chain_axis=0, draw_axis=1), rtol=1e-9
    )


def test_rounding_does_not_change_the_figures():
    draws = np.repeat(chains(0.5, (2, 16, 40)), 2, axis=1) + 3  # as if every other move is rejected
    jitter = 1 + 1e-12 * np.random.default_rng(1).standard_normal(draws.shape)
    exact, rounded = measure_mixing(draws), measure_mixing(draws * jitter)
    np.testing.assert_allclose(rounded.rhat, exact.rhat, rtol=1e-9)
    np.testing.assert_allclose(rounded.ess, exact.ess, rtol=1e-9)


def converged(draws):
    return verdict({"all": measure_mixing(draws)})["converged"]


def test_good_chains_converge_whatever_a_constant_does():
    draws = chains(0.3)
    draws[..., 1] = 1.0
    assert converged(draws)
    assert np.isnan(measure_mixing(draws).rhat[1])


FAULTS = {
    "one chain elsewhere": lambda values: values + np.array([[1.5], [0], [0], [0]]),
    "one chain wider": lambda values: values * np.array([[6], [1], [1], [1]]),
    "all drifting alike": lambda values: values + np.linspace(0, 3, 1000),
    "sticky": lambda values: np.repeat(values[:, :50], 20, axis=1),
    "each stuck apart": lambda values: 0 * values + np.arange(4)[:, None],
    "not a number": lambda values: np.where(values > 3, np.nan, values),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_one_bad_quantity_fails_the_run(fault):
    draws = chains(0.3)
    draws[..., 2] = FAULTS[fault](draws[..., 2])
    assert not converged(draws)
