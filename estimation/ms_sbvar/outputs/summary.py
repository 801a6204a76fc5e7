"""The MS-SBVAR's headline scalars."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from estimation.analysis.episodes import stress_probability
from estimation.ms_sbvar.spec import MsSbvarSpec

_OFTEN_EMPTY = 0.25  # of draws


def summarise(spec: MsSbvarSpec, tables: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    summary: dict[str, Any] = {"variant": spec.variant, "date": f"{spec.end:%Y-%m-%d}"}
    if "regime" in tables:
        latest = stress_probability(tables["regime"])["probability"].iloc[-1]
        summary["stress_probability"] = float(latest)
        regimes = tables["durations"].to_dict("records")
        for row in regimes:
            if row["regime"] in ("calm", "stress"):
                summary[f"{row['regime']}_stay"] = 1 - 1 / row["value"]
        summary["sparse_regimes"] = [
            {key: row[key] for key in ("chain", "regime", "probability_almost_empty")}
            for row in regimes
            if row["probability_almost_empty"] >= _OFTEN_EMPTY
        ]
    responses = tables["responses"]
    output = responses[responses["variable"] == spec.production[0]]
    for case in ("calm", "stress", "calm_equal", "constant"):
        path = output[output["case"] == case].set_index("horizon")["value"]
        if len(path):
            summary[f"{case}_trough"] = float(path.min())
            summary[f"{case}_trough_month"] = int(path.to_numpy().argmin())
    if "evidence" in tables:
        summary["evidence"] = {
            row.pop("method"): row for row in tables["evidence"].dropna().to_dict("records")
        }
    return summary
