"""FASTVAR's tables, in the variables' own units."""

import numpy as np
import pandas as pd
import xarray as xr

from estimation.analysis.principal_component import first_component
from estimation.analysis.tables import bands, pooled
from estimation.arrays import Floats
from estimation.fastvar.sampler.problem import Problem


def index_table(posterior: xr.Dataset, problem: Problem) -> pd.DataFrame:
    """The principal component gets the factor's sign, mean and spread, to share its axis."""
    table = bands(pooled(posterior["factor"].values), {"date": posterior["date"].values})
    component = pd.Series(first_component(problem.panel))
    sign = 1.0 if component.corr(table["value"]) >= 0 else -1.0
    factor = table["value"][component.notna()]
    return table.assign(
        principal_component=factor.mean() + sign * factor.std() * component,
        indicators=(~np.isnan(problem.panel)).sum(axis=0),
    )


def inclusion_table(posterior: xr.Dataset, problem: Problem) -> pd.DataFrame:
    """`variance_explained` is the squared correlation with the factor, and 0 when excluded."""
    factor, loadings = pooled(posterior["factor"].values), pooled(posterior["loading"].values)
    explained = []
    for i, values in enumerate(problem.panel):
        seen = ~np.isnan(values)
        path = factor[:, seen] - factor[:, seen].mean(axis=1, keepdims=True)
        correlation = path @ (values[seen] - values[seen].mean()) / seen.sum()
        correlation /= path.std(axis=1) * values[seen].std()
        explained.append(np.median(correlation**2 * (loadings[:, i] != 0)))
    summary = bands(loadings, {"series": posterior["series"].values})
    return pd.DataFrame(
        {
            "series": summary["series"],
            "probability": pooled(posterior["inclusion"].values).mean(axis=0),
            "loading": summary["value"],
            "lower": summary["lower"],
            "upper": summary["upper"],
            "variance_explained": explained,
            "anchor": np.arange(len(summary)) == problem.data.anchor,
        }
    )


def volatility_table(
    posterior: xr.Dataset, weight: Floats, dates: pd.Index, scale: Floats
) -> pd.DataFrame:
    """The square roots of Ωₜ's diagonal."""
    variances = np.einsum("...ii->...i", pooled(posterior["covariance"].values))
    tables = []
    for i, variable in enumerate(posterior["equation"].values):
        mixed = (1 - weight) * variances[:, :1, i] + weight * variances[:, 1:, i]
        tables.append(bands(scale[i] * np.sqrt(mixed), {"date": dates, "variable": [variable]}))
    return pd.concat(tables, ignore_index=True)
