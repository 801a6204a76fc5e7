"""From a spec and labelled inputs to the arrays that the kernels take.

With n variables, p lags and m terms, a design has a row for each of: the constant and the lags
(the base, k = 1 + n p rows); the variables; the shock; and each term, followed by its q lags.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from estimation.analysis.pandemic import bridged, touched_dates
from estimation.arrays import Flags, Floats, Integers
from estimation.model import Inputs
from estimation.varx.spec import TERMS, VarxSpec

SQUARE, ABSOLUTE, STATE = range(3)


class Layout(NamedTuple):
    lags: int
    shocked: int
    direction: float  # -1 if the shocked variable falls under stress
    terms: Integers  # (m,) each of SQUARE, ABSOLUTE and STATE
    nonlinear_lags: int
    enters: Flags  # (n, 1 + m (q + 1)) whether the shock and each term are in each equation


class Sample(NamedTuple):
    series: Floats  # (p + T, n) standardised
    state: Floats  # (T,) 1 or 0
    used: Floats  # (T,) 0 for the months that are left out of the regressions


@dataclass(frozen=True, eq=False)
class Problem:
    layout: Layout
    sample: Sample  # with macro values drawn straight across the pandemic
    observed: Floats  # (p + T, n) standardised, with the true ones
    mean: Floats
    scale: Floats


def build_layout(spec: VarxSpec, variables: list[str], direction: int = 1) -> Layout:
    shocked, place = variables.index(spec.shocked), np.arange(len(variables))[:, None]
    current = np.tile(np.arange(spec.nonlinear_lags + 1) == 0, len(spec.terms))
    barred = (place < shocked) & current & spec.restrict_slow
    barred |= (place == shocked) & spec.restrict_shocked
    return Layout(
        lags=spec.lags,
        shocked=shocked,
        direction=float(direction),
        terms=np.array([list(TERMS).index(term) for term in spec.terms], np.int64),
        nonlinear_lags=spec.nonlinear_lags,
        enters=np.hstack([place >= shocked, ~barred]),
    )


def build_problem(spec: VarxSpec, inputs: Inputs) -> Problem:
    frame, flags = inputs.frames["series"], inputs.frames["set_aside"].to_numpy(float)
    observed, set_aside = frame.to_numpy(float), flags.max(axis=1)
    series = np.ascontiguousarray(bridged(observed.T, flags.T).T)
    # A term's lags reach back to shocks, whose own lags reach further.
    padded = np.r_[np.zeros(spec.nonlinear_lags), set_aside]
    used = 1.0 - touched_dates(padded, spec.lags + spec.nonlinear_lags)
    mean, scale = series.mean(axis=0), np.diff(series, axis=0).std(axis=0)
    state = inputs.frames["state"].to_numpy(float)[spec.lags :, 0].copy()
    direction = inputs.variables[spec.shocked].stress_sign or 1
    return Problem(
        layout=build_layout(spec, list(frame.columns), direction),
        sample=Sample(np.ascontiguousarray((series - mean) / scale), state, used),
        observed=(observed - mean) / scale,
        mean=mean,
        scale=scale,
    )
