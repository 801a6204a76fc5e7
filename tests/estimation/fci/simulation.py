"""Mixed-frequency data from a known factor, made with pandas and no product code."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

KINDS = [
    ("weekly", False),
    ("monthly", False),
    ("monthly", True),
    ("quarterly", True),
    ("quarterly", False),
]


def aggregation(fridays, frequency, summed):
    """The matrix from weeks to observations, with NaN rows for the weeks that have none."""
    if frequency == "weekly":
        return np.eye(len(fridays))
    code = "M" if frequency == "monthly" else "Q"
    periods = fridays.to_period(code).asi8
    same = (periods[:, None] == periods).astype(float)
    matrix = same if summed else same / same.sum(axis=1, keepdims=True)
    matrix[(fridays + pd.Timedelta(weeks=1)).to_period(code).asi8 == periods] = np.nan
    return matrix


def simulate(weeks, copies=1, noise=1.0, seed=0):
    """From 2003, so with 2004's 53 Fridays. Returns dates, the factor, values, kinds, loadings."""
    rng, fridays = (
        np.random.default_rng(seed),
        pd.date_range("2003-01-03", periods=weeks, freq="W-FRI"),
    )
    factor = lfilter([1], [1, -1.1, 0.15], rng.standard_normal(weeks + 200))[200:]
    kinds = KINDS * copies
    loadings = rng.uniform(0.2, 0.5, len(kinds)) * rng.choice([-1, 1, 1], len(kinds))
    values = np.array([aggregation(fridays, *kind) @ factor for kind in kinds]) * loadings[:, None]
    values += rng.standard_normal((len(kinds), 1)) + noise * rng.standard_normal(values.shape)
    values[rng.random(values.shape) < 0.1] = np.nan
    values[0, : weeks // 4] = values[1, -weeks // 5 :] = values[:, weeks // 2 : weeks // 2 + 6] = (
        np.nan
    )
    return fridays, factor, values, kinds, loadings
