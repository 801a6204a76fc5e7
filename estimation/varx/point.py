"""The estimate on the data themselves, and what follows from it without a bootstrap."""

from dataclasses import dataclass

import numpy as np

from estimation.analysis.decomposition import lagged_regressors, propagate
from estimation.arrays import Floats
from estimation.errors import InputError
from estimation.varx.bootstrap import residuals
from estimation.varx.problem import Problem
from estimation.varx.spec import HORIZON
from estimation.varx.two_steps import Fit, new_fit, trace_responses, two_steps

_FEWEST_ERRORS = 24  # forecast errors from which to take a variance


@dataclass(frozen=True, eq=False)
class Point:
    fit: Fit
    responses: Floats  # (1 + m, horizon, n) standardised

    @property
    def extras(self) -> Floats:
        """(extras, T) the shock, and then the terms with their lags."""
        return self.fit.design[sum(self.fit.base.shape) :]


def point_estimate(problem: Problem) -> Point:
    layout = problem.layout
    fit = new_fit(layout, problem.sample.used.size)
    if not two_steps(layout, problem.sample, fit):
        raise InputError(
            "The regressors are collinear: a variable or a nonlinear term follows exactly from "
            "the others and their lags. Remove one, or use fewer lags.",
            "variables",
        )
    responses = np.empty((1 + layout.terms.size, HORIZON + 1, len(fit.base)))
    trace_responses(layout, fit, responses)
    return Point(fit, responses)


def _moving_average(lag_coefficients: Floats) -> Floats:
    """(horizon, n, n) the responses to a unit residual in each equation."""
    n, size = lag_coefficients.shape
    parts = np.zeros((size // n + HORIZON + 1, n, n))
    parts[size // n] = np.eye(n)
    coefficients = np.pad(lag_coefficients, ((0, 0), (1, 0)))
    propagate(parts, np.broadcast_to(coefficients, (HORIZON + 1, *coefficients.shape)))
    return parts[size // n :]


def variance_shares(problem: Problem, point: Point) -> Floats:
    """(n, linear or total, horizon), as ratios of sample variances of errors over lags 0 to h.

    The shock and its terms are correlated, so the usual formula does not hold. Horizons stop where
    too few spans of months remain. In a short sample the parts can offset each other so much that
    a ratio passes 1, where it is cut.
    """
    usable, span = problem.sample.used > 0, problem.layout.nonlinear_lags + 1
    drivers = np.r_[point.extras[:1], point.extras[1::span]]
    others, weights = residuals(point.fit), _moving_average(point.fit.base[:, 1:])
    errors, whole, shares = np.zeros((3, *others.shape)), usable.copy(), []
    for h in range(HORIZON + 1):
        earlier = slice(len(usable) - h)
        whole[:h] = False
        whole[h:] &= usable[earlier]
        if whole.sum() < _FEWEST_ERRORS:
            break
        errors[0, h:] += np.outer(drivers[0, earlier], point.responses[0, h])
        errors[1, h:] += drivers[1:, earlier].T @ point.responses[1:, h]
        errors[2, h:] += others[earlier] @ weights[h].T
        variances = np.cumsum(errors[:, whole], axis=0).var(axis=1)
        shares.append(np.minimum(variances[:2] / variances[2], 1.0))
    return np.transpose(shares, (2, 1, 0))


def decompose(problem: Problem, point: Point) -> Floats:
    """(T, n, part): linear, nonlinear, other shocks, the pandemic and the baseline.

    The terms are measured from their means, which belong to the baseline.
    """
    fit, lags, used = point.fit, problem.layout.lags, problem.sample.used
    terms, effects = point.extras[1:], fit.extra[:, 1:]
    means = terms @ used / used.sum()
    parts = np.zeros((*problem.observed.shape, 5))
    parts[lags:, :, 0] = np.outer(point.extras[0], fit.extra[:, 0])
    parts[lags:, :, 1] = (terms.T - means) @ effects.T
    parts[lags:, :, 4] = fit.base[:, 0] + effects @ means
    carried = lagged_regressors(problem.observed, lags)[:, 1:] @ fit.base[:, 1:].T
    rest = problem.observed[lags:] - carried - parts[lags:].sum(axis=-1)
    parts[lags:, :, 2], parts[lags:, :, 3] = rest * used[:, None], rest * (1 - used[:, None])
    parts[:lags, :, 4] = problem.observed[:lags]
    propagate(parts, np.broadcast_to(fit.base, (len(used), *fit.base.shape)))
    return parts[lags:]
