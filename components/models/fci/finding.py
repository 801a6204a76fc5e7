"""The weekly index's finding. Every clause is computed from the run."""

import pandas as pd

from components.widgets.tabs.thresholds import scored
from components.widgets.view import View
from estimation.analysis.roc import Policy
from estimation.errors import InputError
from runs.findings.finding import Finding, KeyFigure
from runs.findings.wording import day, in_sentence, number, percent

_WEEKS = 4
_NOTICEABLE = 0.02  # standard deviations


def index_thresholds(view: View) -> dict[str, float]:
    """The three policies', and the analyst's if they have set one for the index. Empty if the
    chronology cannot score this sample."""
    try:
        scoring = scored(view, "index").scoring
    except InputError:
        return {}
    thresholds = scoring.policy_levels()
    changed = any(getattr(view.options, key) != usual for key, usual in Policy())
    if changed and view.options.signal in (None, "index"):
        thresholds["chosen"] = scoring.chosen_threshold(view.options)
    return thresholds


def last_contributions(view: View, weeks: int) -> pd.DataFrame:
    """Each indicator's part in the last change over `weeks`, or with 0 in the last level."""
    changes = view.table("changes")
    return changes[changes["weeks"] == weeks].drop(columns="weeks")


def _position(value: float, thresholds: dict[str, float]) -> str:
    if not thresholds:
        return ""
    if value >= thresholds["reactive"]:
        return ", above every calm reading in the chronology"
    if value < thresholds["pre-emptive"]:
        return ", below every crisis reading in the chronology"
    side = "above" if value >= thresholds["unbiased"] else "below"
    unbiased = number(thresholds["unbiased"])
    return f", within the range of normal and {side} the unbiased threshold of {unbiased}"


def leading_mover(view: View, parts: pd.DataFrame) -> str | None:
    """The indicator that did most for a change in the index. None if it is too small to mention."""
    change = parts["value"].sum()
    leader = parts["series"].iloc[int((parts["value"] * change).to_numpy().argmax())]
    return in_sentence(view.run.variables[leader].name) if abs(change) >= _NOTICEABLE else None


def _movement(view: View) -> str:
    parts = last_contributions(view, _WEEKS)
    if not (name := leading_mover(view, parts)):
        return "They had hardly changed in four weeks."
    direction = "tightened" if parts["value"].sum() > 0 else "eased"
    return f"They had {direction} over four weeks, most of all through {name}."


def fci_finding(view: View) -> Finding:
    summary, latest, thresholds = view.summary, view.table("index").iloc[-1], index_thresholds(view)
    level = "close to their average"
    if latest["lower"] > 0 or latest["upper"] < 0:
        level = f"{'tighter' if latest['value'] > 0 else 'looser'} than average"
    subject = "financial conditions" + (
        ", given the economy," if view.run.record["spec"]["adjusted"] else ""
    )
    lower, upper = (number(latest[column]) for column in view.style.band_columns)
    if summary["thinly_covered"]:
        level, thresholds = f"{level}, on too few data to be sure", {}
    position = _position(latest["value"], thresholds)
    alarmed = thresholds and latest["value"] >= thresholds["unbiased"]
    changes = {
        weeks: number(last_contributions(view, weeks)["value"].sum(), signed=True)
        for weeks in (4, 13)
    }
    stress = summary["stress_probability"]
    state = KeyFigure(
        "Stress state",
        percent(stress, short=True),
        "Its probability this week",
        "stress" if stress > 0.5 else "calm",
    )
    if summary["thinly_covered"] or summary["states_follow_calendar"]:
        state = KeyFigure("Stress state", "Unclear", "Too few weekly data")
    figures = [
        KeyFigure(
            f"Index, {day(summary['date'])}",
            number(latest["value"]),
            f"{view.style.band}% band: {lower} to {upper}",
            ("stress" if alarmed else "calm") if thresholds else "",
        ),
        KeyFigure("Change over 4 weeks", changes[4], f"13 weeks: {changes[13]}"),
        state,
        KeyFigure(
            "Current indicators",
            f"{summary['indicators_current']} of {summary['indicators']}",
            f"With {min(max(summary['current_share'], 0), 1):.0%} of its variance",
        ),
    ]
    return Finding(
        f"In the week to {day(summary['date'])} {subject} were {level}{position}. "
        + _movement(view),
        figures,
        warnings=_warnings(view),
    )


def fci_doubts(view: View) -> list[str]:
    return [
        "The index moves against the published NFCI, so it may be upside down. Check the "
        "loadings, and add indicators that clearly mark stress."
    ] * (view.summary.get("benchmark_correlation", 1) < 0)


def _warnings(view: View) -> list[str]:
    summary, warnings = view.summary, []
    if summary["thinly_covered"]:
        covered = summary["last_covered_date"]
        then = view.table("index").set_index("date")["value"][covered]
        warnings.append(
            f"The current indicators make up only {max(summary['current_share'], 0):.0%} of the "
            "index's variance, so the latest weeks are unreliable and drift towards the average. "
            f"On {day(covered)}, the last week with enough data, the index was {number(then)}."
        )
    warnings += fci_doubts(view)
    if summary["states_follow_calendar"]:
        warnings.append(
            "Too little of the index is weekly for its states to mean much. Add weekly indicators."
        )
    if summary["dominant_indicator"]:
        warnings.append(
            f"{view.run.variables[summary['dominant_indicator']].name} accounts for "
            f"{summary['largest_share']:.0%} of the index's variance, so the index is little more "
            "than that series. Add indicators, or use the pooled estimator with more pooling."
        )
    return warnings
