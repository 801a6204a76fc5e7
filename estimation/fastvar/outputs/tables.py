"""FASTVAR's tables and headline figures, in the variables' own units."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import expit

from estimation.analysis.decomposition import largest_roots
from estimation.analysis.episodes import stress_probability
from estimation.analysis.principal_component import first_component
from estimation.analysis.tables import REGIMES, bands, pooled
from estimation.arrays import Floats
from estimation.fastvar.sampler.problem import Problem
from estimation.fastvar.spec import FastvarSpec
from estimation.model import Inputs

ENOUGH_INFORMATION = 0.5  # of the best-covered month's


def surprise_variance(posterior: xr.Dataset, weight: Floats) -> Floats:
    """Return each draw's average variance of a surprise in the factor."""
    variances, share = pooled(posterior["covariance"].values)[:, :, -1, -1], weight.mean(axis=1)
    return np.asarray((1 - share) * variances[:, 0] + share * variances[:, 1])


def information_of(surprise: Floats, clarity: Floats, panel: Floats) -> Floats:
    """Return the share of a surprise in the factor that each month's indicators would reveal.

    It is q h / (1 + q h), by which one step of a filter cuts the variance. Here q is the
    surprise's average variance, and h sums the squared `clarity` β / σ of those that report.
    """
    ratio = surprise[:, None] * (clarity**2 @ ~np.isnan(panel))
    return np.asarray((ratio / (1 + ratio)).mean(axis=0))


def index_table(posterior: xr.Dataset, problem: Problem, weight: Floats) -> pd.DataFrame:
    """Tabulate the factor, and the principal component with the same sign, mean and spread."""
    table = bands(pooled(posterior["factor"].values), {"date": posterior["date"].values})
    component = pd.Series(first_component(problem.panel))
    sign = 1.0 if component.corr(table["value"]) >= 0 else -1.0
    factor = table["value"][component.notna()]
    clarity = pooled(posterior["loading"].values / posterior["noise_sd"].values)
    return table.assign(
        principal_component=factor.mean() + sign * factor.std() * component,
        indicators=(~np.isnan(problem.panel)).sum(axis=0),
        information=information_of(surprise_variance(posterior, weight), clarity, problem.panel),
    )


def inclusion_table(posterior: xr.Dataset, problem: Problem) -> pd.DataFrame:
    """`variance_explained` is the fit, 1 − Var(x − λβf) / Var(x), or 0 if that is negative.

    It can be far below `squared_correlation`: with persistent errors the loading is set by the
    monthly changes, and need not suit the levels.
    """
    factor, loadings = pooled(posterior["factor"].values), pooled(posterior["loading"].values)
    explained, squared = [], []
    for values, loading in zip(problem.panel, (loadings * problem.orientation).T, strict=True):
        seen = ~np.isnan(values)
        path, centred = factor[:, seen], values[seen] - values[seen].mean()
        slope, ratio = path @ centred / (centred @ centred), path.var(axis=1) / centred.var()
        explained.append(max(0.0, np.median(2 * loading * slope - loading**2 * ratio)))
        squared.append(np.median(slope**2 / ratio * (loading != 0)))
    table = bands(loadings, {"series": posterior["series"].values})
    table = table[["series", "value", "lower", "upper"]].rename(columns={"value": "loading"})
    table.insert(1, "probability", pooled(posterior["inclusion"].values).mean(axis=0))
    anchor = table.index == problem.data.anchor
    return table.assign(variance_explained=explained, anchor=anchor, squared_correlation=squared)


def volatility_table(
    posterior: xr.Dataset, weight: Floats, dates: pd.Index, scale: Floats
) -> pd.DataFrame:
    """Tabulate each month's shock sizes, which are the square roots of Ωₜ's diagonal."""
    variances = np.einsum("...ii->...i", pooled(posterior["covariance"].values))
    tables = []
    for i, variable in enumerate(posterior["equation"].values):
        mixed = (1 - weight) * variances[:, :1, i] + weight * variances[:, 1:, i]
        tables.append(bands(scale[i] * np.sqrt(mixed), {"date": dates, "variable": [variable]}))
    return pd.concat(tables, ignore_index=True)


def _last_date(values: pd.DataFrame) -> str:
    return f"{values.dropna(how='all').index[-1]:%Y-%m-%d}"


def summarise(
    spec: FastvarSpec,
    inputs: Inputs,
    problem: Problem,
    posterior: xr.Dataset,
    tables: Mapping[str, pd.DataFrame],
) -> dict[str, Any]:
    stress = stress_probability(tables["regime"])
    speed, threshold = posterior["speed"].values, posterior["threshold"].values
    coming = expit(speed * (posterior["factor"].values[..., -1] - threshold))
    financial = inputs.frames["financial"]
    inclusion = tables["inclusion"].set_index("series")
    included = inclusion["probability"] > 0.5
    usual_signs = [inputs.variables[key].stress_sign for key in inclusion.index]
    agreement = np.sign(inclusion["loading"]) * usual_signs * inclusion["squared_correlation"]
    information = tables["index"].set_index("date")["information"]
    informed = information[information >= ENOUGH_INFORMATION * information.max()]
    explosive = largest_roots(pooled(posterior["coefficients"].values)[..., 1:]) > 1
    return {
        "date": f"{stress.index[-1]:%Y-%m-%d}",
        "stress_probability": float(stress["probability"].iloc[-1]),
        "next_stress_probability": float(np.median(coming)),
        "factor": float(tables["index"]["value"].iloc[-1]),
        "speed": float(np.median(speed)),
        "threshold": float(np.median(threshold)),
        "threshold_lower_bound": problem.priors.threshold_lower,
        "threshold_upper_bound": problem.priors.threshold_upper,
        "indicators": financial.shape[1],
        "indicators_included": int(included.sum()),
        "indicators_current": int((included & financial.iloc[-1].notna()).sum()),
        "last_financial_date": _last_date(financial.loc[:, included]),
        "loadings_contradict_catalogue": bool(agreement[~inclusion["anchor"]].sum() < 0),
        "anchor_last_date": _last_date(financial[[spec.anchor]]),
        "information": float(information.iloc[-1]),
        "best_information": float(information.max()),
        "last_informed_date": f"{informed.index[-1]:%Y-%m-%d}",
        **{f"explosive_in_{one}": float(explosive[:, i].mean()) for i, one in enumerate(REGIMES)},
    }
