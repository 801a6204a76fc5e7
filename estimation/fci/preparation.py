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


def prepare_panel(spec: FciSpec, inputs: Inputs) -> Panel:
    frame = inputs.frames["indicators"]
    fridays, values = pd.DatetimeIndex(frame.index), frame.to_numpy().T.copy()
    kinds = [
        (inputs.variables[key].frequency, inputs.variables[key].summed) for key in frame.columns
    ]
    if spec.adjusted:
        macro, spans = inputs.frames["macro"].to_numpy(), calendar_spans(fridays)
        usual = 1 - inputs.frames["set_aside"].to_numpy()[:, 0]
        for row, kind in zip(values, kinds, strict=True):
            row[:] = economic_residuals(row, macro, usual, spans[loaded_state(*kind)])
    values -= np.nanmean(values, axis=1, keepdims=True)
    values /= np.nanstd(values, axis=1, ddof=1, keepdims=True)
    return build_panel(values, kinds, fridays, weighted=spec.estimator == "pooled")
