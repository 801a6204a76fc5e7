"""Likelihood-ratio tests of the nonlinear terms, with the shock taken as given.

The likelihood has two blocks: the slow variables, and the fast ones given those and the shock. The
shocked variable's equation is what defines the shock, so it is in neither.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from estimation.varx.point import Point
from estimation.varx.problem import Problem, build_layout
from estimation.varx.spec import VarxSpec
from estimation.varx.two_steps import fill_terms


def _deviance(
    spec: VarxSpec, terms: Sequence[str], variables: list[str], problem: Problem, point: Point
) -> tuple[float, int]:
    """T log |Σ| summed over the blocks, and the number of coefficients on the terms."""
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
    """Each term dropped from the model with all of them, and the run's own model against none."""
    widest = ["square", "absolute", *["state"] * bool(spec.state)]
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
