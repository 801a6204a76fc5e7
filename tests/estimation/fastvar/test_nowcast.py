"""The filter that carries the factor on equals dense Gaussian conditioning."""

import numpy as np

from estimation.fastvar.outputs.nowcast import carry_on


def test_the_factor_is_conditioned_on_every_later_value_across_holes():
    rng, sampled, later, step = np.random.default_rng(0), 4, 3, 0.3
    loading, noise, rho = np.array([1.0, -0.5]), np.array([0.4, 0.7]), np.array([0.9, 0.5])
    factor, panel = rng.standard_normal(sampled), rng.standard_normal((2, sampled + later))
    panel[1, [3, 5]] = np.nan
    draws = {"factor": factor, "loading": loading, "noise_sd": noise, "persistence": rho}
    draws |= {"speed": 1.0, "threshold": 0.0, "covariance": np.full((2, 1, 1), step)}
    mean, variance = carry_on({key: np.array([one]) for key, one in draws.items()}, panel)

    series, month = np.nonzero(~np.isnan(panel[:, sampled:]))
    ahead, last = month + 1, np.array([3, 2])[series]
    since, r = sampled + month - last, rho[series]
    expected = loading[series] * factor[-1]
    expected += r**since * (panel[series, last] - loading[series] * factor[last])
    errors = r ** np.abs(since[:, None] - since) * (1 - r ** (2 * np.minimum.outer(since, since)))
    errors *= (series[:, None] == series) * noise[series] ** 2 / (1 - r**2)
    joint = step * np.minimum.outer(ahead, ahead) * np.outer(loading[series], loading[series])
    shared = step * ahead * loading[series]
    weights = np.linalg.solve(joint + errors, shared)
    surprise = panel[series, sampled + month] - expected
    np.testing.assert_allclose(mean[0, -1], factor[-1] + weights @ surprise)
    np.testing.assert_allclose(variance[0, -1], later * step - weights @ shared)
