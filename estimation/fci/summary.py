"""The weekly index's headline scalars, and the signs that it should not be trusted."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from estimation.analysis.episodes import stress_probability

_DOMINANT_SHARE = 0.5
# Below these shares of the index's variance, there is too little to read a week or a state from.
_ENOUGH_CURRENT, _ENOUGH_WEEKLY = 1 / 3, 0.02


def _follows_calendar(found: Mapping[str, pd.DataFrame]) -> bool:
    """Say whether the states may only mark the kinks where slow indicators are observed."""
    loadings, stress = found["loadings"], stress_probability(found["regime"])["probability"]
    by_week_of_month = stress.groupby((pd.DatetimeIndex(stress.index).day - 1) // 7).transform(
        "mean"
    )
    weekly = loadings.loc[loadings["frequency"] == "weekly", "share"].sum()
    return bool(weekly < _ENOUGH_WEEKLY or by_week_of_month.var() > 0.05 * stress.var())


def _last_covered(loadings: pd.DataFrame) -> pd.Timestamp:
    """Return the last week reached by indicators with enough of the index's variance."""
    latest_first = loadings.sort_values("end", ascending=False)
    enough = latest_first["share"].cumsum().to_numpy() >= _ENOUGH_CURRENT
    return pd.DatetimeIndex(latest_first["end"])[int(enough.argmax())]


def summarise(found: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    index, loadings = found["index"].set_index("date"), found["loadings"]
    leader = loadings.iloc[int(loadings["share"].to_numpy().argmax())]
    current = float(loadings.loc[loadings["current"], "share"].sum())
    summary = {
        "date": f"{index.index[-1]:%Y-%m-%d}",
        "index": float(index["value"].iloc[-1]),
        "stress_probability": float(stress_probability(found["regime"])["probability"].iloc[-1]),
        "indicators": len(loadings),
        "indicators_current": int(loadings["current"].sum()),
        "current_share": current,
        "thinly_covered": current < _ENOUGH_CURRENT,
        "last_covered_date": f"{_last_covered(loadings):%Y-%m-%d}",
        "states_follow_calendar": _follows_calendar(found),
        "largest_share": float(leader["share"]),
        "dominant_indicator": leader["series"] if leader["share"] > _DOMINANT_SHARE else None,
    }
    if index["benchmark"].count() > 2 and index["benchmark"].std() > 0:
        summary["benchmark_correlation"] = float(index["value"].corr(index["benchmark"]))
    return summary
