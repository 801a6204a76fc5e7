"""The estimate on the data themselves, and what follows from it without a bootstrap."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from estimation.analysis.decomposition import carry_forward, lagged_regressors, propagate
from estimation.arrays import Floats
from estimation.errors import InputError
from estimation.varx.bootstrap import residuals
from estimation.varx.problem import Problem, build_layout
from estimation.varx.spec import HORIZON, VarxSpec
from estimation.varx.two_steps import Fit, fill_terms, new_fit, trace_responses, two_steps

_FEWEST_ERRORS = 24  # forecast errors from which to take a variance


@dataclass(frozen=True, eq=False)
class Point:
    fit: Fit
    responses: Floats  # (1 + m, horizon, n) standardised

    @property
    def extras(self) -> Floats:
        """The shock and then the terms with their lags, shaped (extras, T)."""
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


def variance_shares(problem: Problem, point: Point) -> Floats:
    """Return (n, linear or total, horizon) shares of the sample variance of forecast errors.

    The shock and its terms are correlated, so the usual formula does not hold. Horizons stop where
    too few spans of months remain. In a short sample the parts can offset each other so much that
    a ratio passes 1, where it is cut.
    """
    usable, span = problem.sample.used > 0, problem.layout.nonlinear_lags + 1
    drivers = np.r_[point.extras[:1], point.extras[1::span]]
    others = residuals(point.fit)
    weights = carry_forward(point.fit.base[:, 1:], np.eye(others.shape[1]), HORIZON)
    errors, whole, shares = np.zeros((3, *others.shape)), usable.copy(), []
    for h in range(HORIZON + 1):
        earlier = slice(len(usable) - h)
        whole[:h] = False
        whole[h:] &= usable[earlier]
        if whole.sum() < _FEWEST_ERRORS:
            break
        errors[0, h:] += np.outer(drivers[0, earlier], point.responses[0, h])
        errors[1, h:] += drivers[1:, earlier].T @ point.responses[1:, h]
        errors[2, h:] += others[earlier] @ weights[..., h].T
        variances = np.cumsum(errors[:, whole], axis=0).var(axis=1)
        shares.append(np.minimum(variances[:2] / variances[2], 1.0))
    return np.transpose(shares, (2, 1, 0))


def decompose(problem: Problem, point: Point) -> Floats:
    """Return (T, n, part) parts: linear, nonlinear, other shocks, pandemic and baseline.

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


def _deviance(
    spec: VarxSpec, terms: Sequence[str], variables: list[str], problem: Problem, point: Point
) -> tuple[float, int]:
    """Return T log |Σ| summed over the blocks, and the number of coefficients on the terms.

    The likelihood has two blocks: the slow variables, and the fast ones given those and the shock.
    The shocked variable's equation is what defines the shock, so it is in neither.
    """
    switches = {term: term in terms for term in ("square", "absolute")}
    state = spec.state if "state" in terms else None
    layout = build_layout(spec.model_copy(update={**switches, "state": state}), variables)
    extras = np.tile(point.extras[0], (layout.enters.shape[1], 1))
    fill_terms(layout, problem.sample, extras)
    (n, base), used, shocked = point.fit.base.shape, problem.sample.used > 0, layout.shocked
    design, total, count = point.fit.design, 0.0, 0
    for first, stop in ((0, shocked), (shocked + 1, n)):
        if first < stop:
            given = design[: base + (shocked if first else 0)]
            regressors = np.r_[given, extras[layout.enters[first]]][:, used].T
            targets = design[base + first : base + stop, used].T
            errors = targets - regressors @ np.linalg.lstsq(regressors, targets)[0]
            total += used.sum() * np.linalg.slogdet(errors.T @ errors)[1]
            count += int(layout.enters[first:stop, 1:].sum())
    return total, count


def ratio_table(
    spec: VarxSpec, variables: list[str], problem: Problem, point: Point
) -> pd.DataFrame:
    """Test each term against the model with all of them, and the run's terms against none.

    These are likelihood-ratio tests, with the shock taken as given.
    """
    widest = ["square", "absolute", "state"] if spec.state else ["square", "absolute"]
    pairs = {term: (widest, [other for other in widest if other != term]) for term in widest}
    if spec.terms:
        pairs["all"] = (spec.terms, [])
    rows = []
    for dropped, models in pairs.items():
        (wide, many), (narrow, few) = (
            _deviance(spec, one, variables, problem, point) for one in models
        )
        if many > few:
            statistic = max(narrow - wide, 0.0)
            rows.append((dropped, statistic, many - few, chdtrc(many - few, statistic)))
    return pd.DataFrame(rows, columns=["dropped", "statistic", "degrees_of_freedom", "p_value"])
