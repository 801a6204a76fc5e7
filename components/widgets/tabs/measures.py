"""The few numbers on which any model's finding rests."""

from typing import Any

import pandas as pd

from components.widgets.view import View
from estimation.analysis.episodes import DEFAULT_CUTOFF, stress_probability
from estimation.analysis.tables import QUANTILES

SHARE = "share"  # as a unit: the value is from 0 to 1
_CASES = {
    "stress": "in stress",
    "calm": "in calm",
    "constant": "to a shock",
    "+4": "to a bad shock of 4 s.d.",
    "-4": "to a good shock of 4 s.d.",
}


def _measure(name: str, unit: str, row: Any) -> dict[str, Any]:
    return {"measure": name, "unit": unit} | {key: row.get(key, row["value"]) for key in QUANTILES}


def _responses(view: View) -> list[dict[str, Any]]:
    table, spec = view.table("responses"), view.run.record["spec"]
    shocked = (spec.get("policy"), spec.get("shocked"))
    candidates = [*spec.get("production", ()), *table["variable"].unique()]
    key = next((key for key in candidates if key not in shocked), candidates[0])
    a_year = 4 if view.style.period == "quarter" else 12
    rows = table[table["variable"].eq(key) & table["horizon"].eq(a_year)].set_index("case")
    about = view.run.variables[key]
    return [
        _measure(
            f"Response {words}", f"{about.name} a year on, {about.change_unit}", rows.loc[case]
        )
        for case, words in _CASES.items()
        if case in rows.index
    ]


def measures(view: View) -> pd.DataFrame:
    """A row each: measure, unit, and the value with its bands."""
    tables, period, found = view.run.record["tables"], view.style.period, []
    if view.run.record["model"] == "fci":
        found.append(_measure("Latest index", "standard deviations", view.table("index").iloc[-1]))
    if "regime" in tables:
        stress = stress_probability(view.table("regime")).rename(columns={"probability": "value"})
        share = (stress["value"] > getattr(view.options, "cutoff", DEFAULT_CUTOFF)).mean()
        found.append(_measure("Latest stress probability", SHARE, stress.iloc[-1]))
        found.append(_measure(f"Share of {period}s in stress", SHARE, {"value": share}))
    return pd.DataFrame(found + (_responses(view) if "responses" in tables else []))
