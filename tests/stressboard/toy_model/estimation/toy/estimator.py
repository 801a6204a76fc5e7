"""A probability of stress that is a logistic curve in one standardised series."""

import pandas as pd
import xarray as xr
from scipy.special import expit

from estimation.analysis.tables import regime_table
from estimation.model import Estimate, Fitted


def compile_kernels():
    pass


def task_count(spec):
    return 1


def run_task(spec, inputs, index, report):
    series = inputs.frames["series"].iloc[:, 0]
    return expit(spec.slope * ((series - series.mean()) / series.std() - 1))


def nowcast(spec, then, draws, now):
    weight = run_task(spec, now, 0, None)
    band = dict.fromkeys(("value", "lower", "upper"), weight)
    return pd.DataFrame(band | {"information": 1.0, "informed": True}).reset_index(names="date")


def fit(spec, inputs, report):
    return Fitted(True, {}, {})


def combine(spec, inputs, results):
    (weight,) = results
    return Estimate(
        posterior=xr.DataTree(),
        tables={
            "regime": regime_table(weight.index, weight.to_numpy()[None]),
            "nowcast": nowcast(spec, inputs, {}, inputs),
        },
        summary={"date": f"{weight.index[-1]:%Y-%m-%d}"},
        diagnostics={"converged": True, "max_rhat": None, "min_ess": None, "faults": []},
        kernel_seconds=0.0,
        iterations=1,
    )
