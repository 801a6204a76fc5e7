"""The Monte Carlo designs of the paper's section 2.4."""

import numpy as np
import pandas as pd
from scipy import integrate

from estimation.model import Inputs, Variable
from estimation.varx.problem import build_problem
from estimation.varx.spec import VarxSpec

LAGS = np.array([[0.2, 0.4, 0.2], [0.3, 0.7, -0.1], [0.3, -0.2, 0.6]])
IMPACT = np.array([[0.6, 0, 0], [-0.3, 0.5, 0], [-0.4, -0.1, 0.5]])
NONLINEAR = np.array([0, 0, 0.5])
NAMES, MONTHS = ["slow", "premium", "fast"], 518


def pearson_iv(rng, size, skewness=0.5, kurtosis=4.0):
    """With mean 0 and variance 1, from Pearson's differential equation for the density."""
    scale = 10 * kurtosis - 12 * skewness**2 - 18
    b0, b1 = (4 * kurtosis - 3 * skewness**2) / scale, skewness * (kurtosis + 3) / scale
    b2, x = (2 * kurtosis - 3 * skewness**2 - 6) / scale, np.linspace(-15, 25, 8001)
    density = np.exp(
        integrate.cumulative_trapezoid(-(x + b1) / (b0 + b1 * x + b2 * x**2), x, initial=0)
    )
    cumulative = integrate.cumulative_trapezoid(density, x, initial=0)
    return np.interp(rng.random(size), cumulative / cumulative[-1], x)


def simulate(rng, count, term=np.square, beta=NONLINEAR, skewed=False, third=0.0):
    """(sample, month, variable)."""
    shocks = rng.standard_normal((count, MONTHS + 100, 3))
    if skewed:
        shocks[..., 1] = pearson_iv(rng, shocks.shape[:2])
    series = shocks @ IMPACT.T + term(shocks[..., 1:2]) * beta
    series[..., 2] += third * shocks[..., 2] ** 2
    for t in range(1, series.shape[1]):
        series[:, t] += series[:, t - 1] @ LAGS.T
    return series[:, -MONTHS:]


def true_responses(impact, horizons=13):
    return np.array([np.linalg.matrix_power(LAGS, h) @ impact for h in range(horizons)])


def problem_for(series, high=0.0, **settings):
    spec = VarxSpec(variables=NAMES, shocked="premium", **{"lags": 1} | settings)
    frame = pd.DataFrame(series, columns=NAMES)
    frames = {"series": frame, "set_aside": 0 * frame, "state": frame[[]].assign(high=high)}
    return spec, build_problem(spec, Inputs(frames, {"premium": Variable("", "")}))
