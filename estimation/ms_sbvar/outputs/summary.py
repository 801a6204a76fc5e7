"""The MS-SBVAR's headline scalars."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from estimation.analysis.episodes import stress_probability
from estimation.model import Inputs
from estimation.ms_sbvar.spec import MsSbvarSpec

_OFTEN_EMPTY = 0.25  # of draws
_FROZEN_MONTHS = 3
# A regime is stress only if it holds at most this share of months, at a higher rank than this.
MOST_STRESS, ORDINARY_RANK = 0.25, 0.5


def _last_supported(financial: pd.Series) -> pd.Timestamp:
    """A series that has stopped moving has no shocks, and so looks calm whatever happens."""
    moved = financial.index[financial.diff().ne(0)][-1]
    frozen = (financial.index > moved).sum() >= _FROZEN_MONTHS
    return pd.Timestamp(str(moved if frozen else financial.index[-1]))


def stress_support(spec: MsSbvarSpec, inputs: Inputs, stress: pd.Series) -> dict[str, Any]:
    """Say until when the data support a reading, and how tight conditions are in stress."""
    about, financial = inputs.variables[spec.financial], inputs.frames["series"][spec.financial]
    found: dict[str, Any] = {"trusted_to": f"{_last_supported(financial):%Y-%m-%d}"}
    if about.stress_sign and not about.logged and stress.any():  # A trend's rank says nothing.
        ranks = (about.stress_sign * financial[stress.index]).rank(pct=True)
        found["stress_rank"] = float(ranks @ stress / stress.sum())
    return found


def summarise(
    spec: MsSbvarSpec, inputs: Inputs, tables: Mapping[str, pd.DataFrame]
) -> dict[str, Any]:
    summary: dict[str, Any] = {"variant": spec.variant, "date": f"{spec.end:%Y-%m-%d}"}
    if "regime" in tables:
        stress = stress_probability(tables["regime"])["probability"]
        summary["stress_probability"] = float(stress.iloc[-1])
        summary |= stress_support(spec, inputs, stress)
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
