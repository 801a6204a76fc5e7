"""The STFM's headline scalars."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit

from estimation.analysis.episodes import stress_probability
from estimation.arrays import Floats
from estimation.stfm.outputs.posterior import Draws
from estimation.stfm.spec import StfmSpec


def summarise(
    spec: StfmSpec, draws: Draws, roots: Floats, tables: Mapping[str, pd.DataFrame]
) -> dict[str, Any]:
    """`roots` is (draw, regime)."""
    stress, responses = stress_probability(tables["regime"]), tables["responses"]
    coming = expit(draws.speed * (draws.transition[-1] - draws.threshold))
    impact = responses[(responses["variable"] == spec.policy) & (responses["horizon"] == 0)]
    return {
        "date": f"{stress.index[-1]:%Y-%m-%d}",
        "stress_probability": float(stress["probability"].iloc[-1]),
        "next_stress_probability": float(np.median(coming)),
        "stress_quarters": float(stress["mean"].sum()),
        "calm_quarters": float((1 - stress["mean"]).sum()),
        "speed": float(np.median(draws.speed)),
        "threshold": float(np.median(draws.threshold)),
        "calm_root": float(np.median(roots[:, 0])),
        "stress_root": float(np.median(roots[:, 1])),
        "probability_stress_more_persistent": float(np.mean(roots[:, 1] > roots[:, 0])),
        "easing": float(-impact["value"].iloc[0]),
        "series": len(tables["fit"]),
        "explained": float(tables["fit"]["explained"].mean()),
    }
