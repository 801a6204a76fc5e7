import numpy as np
import pytest
from scipy.optimize import approx_fprime
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression

from data_sources.snapshot import bundled_series
from estimation.fci.markov import LaggedIndex, Switching, fit_switching
from estimation.fci.state_tables import state_tables

TRUTH = Switching(
    means=np.array([-0.05, -0.1, 0.6]),
    variances=np.array([0.05, 0.3, 0.5]) ** 2,
    dynamics=np.array([0.9, -0.15]),
    transitions=np.array([[0.97, 0.02, 0.01], [0.04, 0.94, 0.02], [0.02, 0.05, 0.93]]),
)


def simulate(weeks):
    rng, states, index = np.random.default_rng(0), [0, 0], [0.0, 0.0]
    for _ in range(weeks):
        states.append(state := rng.choice(3, p=TRUTH.transitions[states[-1]]))
        shock = rng.normal(TRUTH.means[state], np.sqrt(TRUTH.variances[state]))
        index.append(TRUTH.dynamics @ index[:-3:-1] + shock)
    return LaggedIndex.of(np.array(index), 2), np.array(states[2:])


def test_the_likelihood_and_probabilities_equal_statsmodels():
    series, _ = simulate(400)
    peer = MarkovRegression(
        series.values, 3, exog=series.lagged, switching_exog=False, switching_variance=True
    )
    expected = peer.smooth(
        np.r_[TRUTH.transitions.T[:2].ravel(), TRUTH.means, TRUTH.dynamics, TRUTH.variances]
    )
    found = series.infer(TRUTH)
    assert found.log_likelihood == pytest.approx(expected.llf, abs=1e-8)
    np.testing.assert_allclose(found.filtered, expected.filtered_marginal_probabilities, atol=1e-8)
    np.testing.assert_allclose(found.smoothed, expected.smoothed_marginal_probabilities, atol=1e-8)


def test_the_score_equals_finite_differences():
    series, _ = simulate(60)
    expected = approx_fprime(
        TRUTH.pack(), lambda v: series.infer(Switching.unpack(v)).log_likelihood, 1e-8
    )
    np.testing.assert_allclose(series.score(TRUTH)[1], expected, atol=2e-3)


def test_known_states_are_recovered_under_their_names():
    series, states = simulate(4000)
    model, converged = fit_switching(series, 4, np.random.default_rng(1))
    assert converged
    np.testing.assert_allclose(model.means, TRUTH.means, atol=0.06)
    np.testing.assert_allclose(model.variances, TRUTH.variances, rtol=0.15)
    np.testing.assert_allclose(model.transitions, TRUTH.transitions, atol=0.025)
    assert (series.infer(model).smoothed.argmax(axis=1) == states).mean() > 0.93


def test_the_published_nfci_gets_the_same_fit_from_any_starts():
    nfci = bundled_series()["NFCI", "weekly"].values
    fits = [state_tables(nfci, 3, 24, np.random.default_rng(seed)) for seed in range(3)]
    assert all(fit.converged for fit in fits)
    assert np.ptp([fit.log_likelihood for fit in fits]) < 0.01
    regime = fits[0].regime
    assert regime["probability"].between(regime["lower"], regime["upper"]).all()
    stress = regime.query("regime == 'stress'").set_index("date")["probability"]
    assert stress["2008-09":"2008-11"].mean() > 0.7 > 0.05 > stress["2004":"2006"].mean()
