"""The model written out plainly, for a problem small enough to enumerate."""

import numpy as np
from scipy import stats

from estimation.ms_sbvar.sampler.problem import (
    Problem,
    build_data,
    build_priors,
    sims_zha_precision,
)
from estimation.ms_sbvar.sampler.state import new_parameters
from estimation.ms_sbvar.spec import MsSbvarSpec

NAMES = {"variables": ("a", "b"), "production": ("a",), "financial": "b"}
MACRO = np.array([True, False])
FIRST_VALUES = np.array([[0.3, -0.2], [-0.1, 0.4]])


def small_spec(**settings):
    return MsSbvarSpec(**NAMES | {"lags": 1, "duration": 3.0, "tightness": 1.0} | settings)


def small_problem(spec, series, touched):
    precision, ones = sims_zha_precision(spec, np.array([1.0, 0.5])), np.ones(2)
    data = build_data(spec, series, touched, MACRO)
    return Problem(data, build_priors(spec, precision), series, precision, ones, 0 * ones, ones)


def moves(stay):
    """(from, to), as in the paper's seventh footnote."""
    matrix = np.diag(stay)
    for i in range(len(stay)):
        neighbours = [j for j in (i - 1, i + 1) if 0 <= j < len(stay)]
        matrix[i, neighbours] = (1 - stay[i]) / max(len(neighbours), 1)
    return matrix


def draw_prior(problem, spec, rng):
    """Unordered draws until one is in order."""
    data, parameters = problem.data, new_parameters(problem.data, spec.variance_regimes)
    first = len(data.columns) - 2
    while True:
        for j in range(2):
            size = first + j + 1
            root = np.linalg.cholesky(problem.prior_precision[:size, :size])
            for block in set(data.block[:, j]):
                values = np.linalg.solve(root.T, rng.standard_normal(size))
                parameters.coefficients[block, :size] = values * np.sign(values[-1])
            for block in set(data.block[:, j]) - {data.block[-1, j]} if spec.restricted else ():
                own, shared = parameters.coefficients[[block, data.block[-1, j]]]
                multiples = np.tile(rng.normal(1, spec.multiple_sd, 2), spec.lags)
                own[1:first] = multiples * shared[1:first]
                parameters.coefficients[block] = own
        diagonal = parameters.coefficients[data.block, first + np.arange(2)]
        if (np.diff(diagonal[:, data.ranks_regimes].prod(axis=1)) > 0).all():
            break
    free = spec.variance_regimes - 1
    while True:
        parameters.precisions[1:] = rng.exponential(size=(free, 2))
        products = parameters.precisions[1:].prod(axis=1)
        parameters.precisions[1:] = parameters.precisions[1:][np.argsort(products)]
        if (products > 1).all():
            break
    for stay in (parameters.coefficient_stay, parameters.variance_stay):
        stay[:] = rng.beta(spec.duration - 1, 1, stay.size) if stay.size > 1 else 1.0
    return parameters


def joint_moves(parameters):
    return np.kron(moves(parameters.coefficient_stay), moves(parameters.variance_stay))


def draw_path(parameters, dates, rng):
    cumulative = joint_moves(parameters).cumsum(axis=1)
    path = [rng.integers(len(cumulative))]
    for uniform in rng.random(dates - 1):
        path.append(np.searchsorted(cumulative[path[-1]], uniform))
    return np.array(path)


def draw_series(spec, block, parameters, path, touched, rng):
    """A macro value that has no equation is a fixed regressor."""
    series, shocks = list(FIRST_VALUES[: spec.lags]), rng.standard_normal((len(path), 2))
    for t, state in enumerate(path):
        regime, variances = divmod(state, spec.variance_regimes)
        lagged = np.concatenate([[1.0], *series[: -spec.lags - 1 : -1]])
        first, second = parameters.coefficients[block[regime]]
        surprise = shocks[t] / np.sqrt(parameters.precisions[variances])
        macro = (first[:-2] @ lagged + surprise[0]) / first[-2]
        macro = 0.1 - series[-1][0] if touched[t] else macro
        financial = (second[:-2] @ lagged + surprise[1] - second[-2] * macro) / second[-1]
        series.append(series[-1] + [macro, financial])
    return np.array(series)


def log_densities(data, parameters):
    """(date, state)."""
    columns = []
    for blocks in data.block:
        coefficients = parameters.coefficients[blocks]
        diagonal = np.diag(coefficients[:, -2:])[:, None]
        for precisions in parameters.precisions:
            sd = 1 / (diagonal * np.sqrt(precisions)[:, None])
            density = stats.norm.logpdf(coefficients @ data.columns / diagonal, scale=sd)
            columns.append((density * data.used).sum(axis=0))
    return np.transpose(columns)
