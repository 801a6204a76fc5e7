"""Each indicator's part in a move of the index, and whether it was still reporting."""

import pandas as pd

from estimation.fci.summary import CURRENT_WEEKS
from runs.findings.movement import MOVE_WEEKS
from runs.findings.result import Result


def _reporting(result: Result, date: pd.Timestamp, weeks: int) -> pd.Series:
    """Say which indicators were current on a date, and had a value in the weeks up to it."""
    spans = result.table("loadings").set_index("series")
    behind = (date - spans["end"]).dt.days // 7
    recent: pd.Series = behind <= spans["frequency"].map(CURRENT_WEEKS)
    if weeks:
        recent &= behind < weeks
    if (behind >= 0).all():
        return recent
    # An indicator that goes on after the date may not have begun by then, or may have a hole.
    readings = result.table("readings")
    seen = readings.loc[readings["date"] == date.replace(day=1), "series"]
    return recent.where((behind >= 0) | spans.index.isin(seen), False)


def last_contributions(result: Result, weeks: int) -> pd.DataFrame:
    """Give each indicator's part in the last change over `weeks`, or with 0 in the last level."""
    changes = result.table("changes")
    parts = changes[changes["weeks"] == weeks].drop(columns="weeks")
    reporting = _reporting(result, pd.Timestamp(result.summary["date"]), weeks)
    return parts.assign(reporting=parts["series"].map(reporting))


def movers(result: Result, date: pd.Timestamp) -> pd.DataFrame | None:
    latest, before = last_contributions(result, MOVE_WEEKS), date - pd.Timedelta(weeks=MOVE_WEEKS)
    if before < pd.Timestamp(result.settings["start"]):
        return None
    if date == pd.Timestamp(result.summary["date"]):
        return latest
    parts, keys = result.table("contributions").set_index("date"), latest["series"]
    now, then = (parts.loc[[week]].set_index("series")["value"] for week in (date, before))
    reporting = _reporting(result, date, MOVE_WEEKS)
    return latest.assign(value=keys.map(now - then), reporting=keys.map(reporting))
