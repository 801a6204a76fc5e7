"""FASTVAR's headline scalars."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import expit

from estimation.episodes import stress_probability
from estimation.fastvar.problem import Problem
from estimation.fastvar.spec import FastvarSpec
from estimation.model import Inputs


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
        "indicators_included": int((tables["inclusion"]["probability"] > 0.5).sum()),
        "indicators_current": int(financial.iloc[-1].notna().sum()),
        "anchor_last_date": f"{financial[spec.anchor].last_valid_index():%Y-%m-%d}",
    }
