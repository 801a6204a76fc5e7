"""FASTVAR's headline scalars."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import expit

from estimation.analysis.episodes import stress_probability
from estimation.fastvar.sampler.problem import Problem
from estimation.fastvar.spec import FastvarSpec
from estimation.model import Inputs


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
    agreement = np.sign(inclusion["loading"]) * usual_signs * inclusion["variance_explained"]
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
    }
