"""The weekly index's headline scalars, and the signs that it should not be trusted."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from estimation.analysis.episodes import stress_probability

_DOMINANT_SHARE = 0.5
_ENOUGH_WEEKLY = 0.02  # of the index's variance, to read its states from
ENOUGH_INFORMATION = 0.6  # of the usual, to read a week from
# An indicator is current while its next observation or the one after is still to come.
CURRENT_WEEKS = {"weekly": 2, "monthly": 9, "quarterly": 26}


def _follows_calendar(found: Mapping[str, pd.DataFrame]) -> bool:
    """Say whether the states may only mark the kinks where slow indicators are observed."""
    loadings, stress = found["loadings"], stress_probability(found["regime"])["probability"]
    by_week_of_month = stress.groupby((pd.DatetimeIndex(stress.index).day - 1) // 7).transform(
        "mean"
    )
    weekly = loadings.loc[loadings["frequency"] == "weekly", "share"].sum()
    return bool(weekly < _ENOUGH_WEEKLY or by_week_of_month.var() > 0.05 * stress.var())


def last_covered(information: pd.Series) -> pd.Timestamp:
    return pd.DatetimeIndex(information.index)[information >= ENOUGH_INFORMATION][-1]


def summarise(found: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    index, loadings = found["index"].set_index("date"), found["loadings"]
    leader = loadings.iloc[int(loadings["share"].to_numpy().argmax())]
    covered = last_covered(index["information"])
    summary = {
        "date": f"{index.index[-1]:%Y-%m-%d}",
        "index": float(index["value"].iloc[-1]),
        "stress_probability": float(stress_probability(found["regime"])["probability"].iloc[-1]),
        "indicators": len(loadings),
        "indicators_current": int(loadings["current"].sum()),
        "current_share": float(loadings.loc[loadings["current"], "share"].sum()),
        "information": float(index["information"].iloc[-1]),
        "thinly_covered": bool(covered < index.index[-1]),
        "last_covered_date": f"{covered:%Y-%m-%d}",
        "states_follow_calendar": _follows_calendar(found),
        "largest_share": float(leader["share"]),
        "dominant_indicator": leader["series"] if leader["share"] > _DOMINANT_SHARE else None,
    }
    if index["benchmark"].count() > 2 and index["benchmark"].std() > 0:
        summary["benchmark_correlation"] = float(index["value"].corr(index["benchmark"]))
    return summary
