"""Known parameters, recovered from simulated data through the whole product."""

import numpy as np
import pytest
from scipy.special import expit

import stressboard
from tests.estimation.fastvar import reference
from tests.support.files import fred_file

pytestmark = pytest.mark.long


@pytest.mark.parametrize("errors", ["independent", "ar1"])
def test_known_parameters_are_recovered(tmp_path, errors):
    truth = reference.Parameters(
        speed=4.0,
        threshold=0.5,
        coefficients=np.array([[[0.1, 0.7, -0.1], [0, 0, 0.9]], [[0, 0.5, -0.6], [0, 0, 0.85]]]),
        covariance=np.array([np.diag([0.2, 0.3]), np.diag([0.4, 0.6])]) ** 2,
        loadings=np.array([1.0, -0.8, 0.6, 0.0, 0.0]),
        noise_sd=np.array([0.2, 0.3, 0.4, 0.5, 0.5]),
        persistence=np.array([0.5, 0.7, 0.3, 0.8, 0.0]) * (errors == "ar1"),
    )
    series, panel = reference.simulate(
        truth, np.zeros((1, 700)), np.ones(699), 1, 0.5, np.random.default_rng(0)
    )
    panel[1, :150] = panel[2, -80:] = panel[2, 300:320] = np.nan
    names = [f"X{i}" for i in range(5)]
    for name, values in zip(["Z", *names], [series[:, 0], *panel], strict=True):
        stressboard.import_data(fred_file(tmp_path, name, values, "1950-01-01"))
    settings = {"macro": ["Z"], "financial": names, "anchor": "X0", "errors": errors, "lags": 1}
    run = stressboard.run(
        "fastvar", start="", tightness=0.5, warmup=600, draws=200, thin=3, chains=2, **settings
    )

    sd = np.nanstd(panel, axis=1, ddof=1)
    draws = run.posterior()["posterior"].to_dataset().stack(sample=("chain", "draw"))

    def assert_covers(found, expected):
        expected = np.asarray(expected)
        assert (np.abs(found.mean(axis=-1) - expected) <= 3.5 * found.std(axis=-1) + 1e-9).all()
        assert (found.std(axis=-1) < 0.5 * np.maximum(np.abs(expected), 0.5)).all()

    assert_covers(draws["speed"].values / sd[0], truth.speed)
    assert_covers(draws["threshold"].values * sd[0] + panel[0].mean(), truth.threshold)
    assert_covers(draws["loading"].values[:3] * (sd[:3] / sd[0])[:, None], truth.loadings[:3])
    assert_covers(draws["noise_sd"].values * sd[:, None], truth.noise_sd)
    assert_covers(draws["persistence"].values, truth.persistence)
    to_units = series[:, 0].std(ddof=1) / sd[0]
    assert_covers(draws["coefficients"].values[:, 0, 2] * to_units, truth.coefficients[:, 0, 2])
    assert_covers(np.sqrt(draws["covariance"].values[:, 1, 1]) * sd[0], [0.3, 0.6])
    assert list(run.table("inclusion")["probability"].round()) == [1, 1, 1, 0, 0]
    assert np.corrcoef(run.table("index")["value"], series[:, 1])[0, 1] > 0.97
    weight = run.table("regime").query("regime == 'stress'")["probability"]
    assert np.abs(weight - expit(4.0 * (series[:-1, 1] - 0.5))).mean() < 0.07
