"""From labelled indicators to a standardised panel, adjusted for the economy if asked."""

import numpy as np
import pandas as pd

from estimation.arrays import Floats, Integers
from estimation.fci.panel import Panel, build_panel, calendar_spans, loaded_state
from estimation.fci.spec import FciSpec
from estimation.model import Inputs


def economic_residuals(values: Floats, macro: Floats, usual: Floats, span: Integers) -> Floats:
    """One indicator less its fit on (T, k) macro data, averaged over the weeks that it covers.

    `usual` is 0 in the weeks that must not shape the regression.
    """
    weeks = np.flatnonzero(~np.isnan(values))
    sums = np.vstack([np.zeros(macro.shape[1] + 1), np.cumsum(np.c_[macro, usual], axis=0)])
    means = (sums[weeks + 1] - sums[weeks + 1 - span[weeks]]) / span[weeks, None]
    design, counted = np.c_[np.ones(len(weeks)), means[:, :-1]], means[:, -1] == 1
    slopes = np.linalg.lstsq(design[counted], values[weeks][counted])[0]
    residuals = np.full_like(values, np.nan)
    residuals[weeks] = values[weeks] - design @ slopes
    return residuals


def indicator_kinds(inputs: Inputs) -> list[tuple[str, bool]]:
    about = [inputs.variables[key] for key in inputs.frames["indicators"].columns]
    return [(one.frequency, one.summed) for one in about]


def modelled_values(spec: FciSpec, inputs: Inputs) -> Floats:
    """(N, T) in their own units, less what the economy explains if that is asked."""
    frame = inputs.frames["indicators"]
    values = frame.to_numpy().T.copy()
    if spec.adjusted:
        macro = inputs.frames["macro"].to_numpy()
        spans = calendar_spans(pd.DatetimeIndex(frame.index))
        usual = 1 - inputs.frames["set_aside"].to_numpy()[:, 0]
        for row, kind in zip(values, indicator_kinds(inputs), strict=True):
            row[:] = economic_residuals(row, macro, usual, spans[loaded_state(*kind)])
    return values


def standardised(values: Floats, like: Floats) -> Floats:
    """By the means and standard deviations of the rows of `like`."""
    mean, spread = np.nanmean(like, axis=1), np.nanstd(like, axis=1, ddof=1)
    return np.asarray((values - mean[:, None]) / spread[:, None])


def prepare_panel(spec: FciSpec, inputs: Inputs) -> Panel:
    values = modelled_values(spec, inputs)
    fridays, weighted = (
        pd.DatetimeIndex(inputs.frames["indicators"].index),
        spec.estimator == "pooled",
    )
    return build_panel(standardised(values, values), indicator_kinds(inputs), fridays, weighted)
