"""The weekly index's finding."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from runs.findings.finding import Doubt, Finding, KeyFigure, doubt
from runs.findings.movement import MOVE_WEEKS, Movement
from runs.findings.result import Result
from runs.findings.scoring import index_thresholds
from runs.findings.wording import day, in_sentence, number, percent
from runs.inputs.economy import economy_of, is_mostly_foreign
from runs.storage.chronologies import built_in_chronologies

_FACTS = ("date", "index", "indicators", "indicators_current", "current_share", "thinly_covered")
_LEVELS = {
    "tight": "tighter than average",
    "loose": "looser than average",
    "average": "close to their average",
}


def last_contributions(result: Result, weeks: int) -> pd.DataFrame:
    """Give each indicator's part in the last change over `weeks`, or with 0 in the last level."""
    changes = result.table("changes")
    return changes[changes["weeks"] == weeks].drop(columns="weeks")


def movers(result: Result, date: pd.Timestamp) -> pd.DataFrame | None:
    latest, before = last_contributions(result, MOVE_WEEKS), date - pd.Timedelta(weeks=MOVE_WEEKS)
    if before < pd.Timestamp(result.settings["start"]):
        return None
    if date == pd.Timestamp(result.summary["date"]):
        return latest
    parts = result.table("contributions").set_index("date")
    now, then = (parts.loc[[week]].set_index("series")["value"] for week in (date, before))
    return latest.assign(value=latest["series"].map(now - then))


def _facts(result: Result) -> dict[str, Any]:
    summary, latest = result.summary, result.table("index").iloc[-1]
    # Another economy's crises say nothing about these series' level.
    built_in = result.options.chronology in (None, *built_in_chronologies())
    borrowed = built_in and is_mostly_foreign(result.run.variables)
    readable = not (summary["thinly_covered"] or summary["states_follow_calendar"])
    return {key: summary[key] for key in _FACTS} | {
        "lower": latest[result.band_columns[0]],
        "upper": latest[result.band_columns[1]],
        "level": "tight" if latest["lower"] > 0 else "loose" if latest["upper"] < 0 else "average",
        "adjusted": result.settings["adjusted"],
        "thresholds": {} if summary["thinly_covered"] or borrowed else index_thresholds(result),
        "movement": Movement.of(result.run, last_contributions(result, MOVE_WEEKS)),
        "quarter_change": last_contributions(result, 13)["value"].sum(),
        "stress_probability": summary["stress_probability"] if readable else None,
    }


def _position(value: float, thresholds: Mapping[str, float]) -> str:
    if not thresholds:
        return ""
    if value >= thresholds["reactive"]:
        return ", above every calm reading in the chronology"
    if value < thresholds["pre-emptive"]:
        return ", below every crisis reading in the chronology"
    side = "above" if value >= thresholds["unbiased"] else "below"
    unbiased = number(thresholds["unbiased"])
    return f", within the range of normal and {side} the unbiased threshold of {unbiased}"


def _sentence(facts: Mapping[str, Any]) -> str:
    given = ", given the economy," if facts["adjusted"] else ""
    hedge = ", on too few data to be sure" if facts["thinly_covered"] else ""
    moved, movement = "hardly changed in four weeks", facts["movement"]
    if movement.mover:
        moved = (
            f"{movement.verb} over four weeks, most of all through {in_sentence(movement.mover)}"
        )
    return (
        f"In the week to {day(facts['date'])} financial conditions{given} were "
        f"{_LEVELS[facts['level']]}{hedge}{_position(facts['index'], facts['thresholds'])}. They "
        f"had {moved}."
    )


def finding(result: Result) -> Finding:
    facts, tone = _facts(result), ""
    if facts["thresholds"]:
        tone = "stress" if facts["index"] >= facts["thresholds"]["unbiased"] else "calm"
    state = ("Unclear", "Too few weekly data", "")
    if (stress := facts["stress_probability"]) is not None:
        state = (
            percent(stress, short=True),
            "Its probability this week",
            "stress" if stress > 0.5 else "calm",
        )
    band = f"{result.options.band}% band: {number(facts['lower'])} to {number(facts['upper'])}"
    quarter = f"13 weeks: {number(facts['quarter_change'], signed=True)}"
    figures = [
        KeyFigure(f"Index, {day(facts['date'])}", number(facts["index"]), band, tone),
        KeyFigure("Change over 4 weeks", number(facts["movement"].change, signed=True), quarter),
        KeyFigure("Stress state", *state),
        KeyFigure(
            "Current indicators",
            f"{facts['indicators_current']} of {facts['indicators']}",
            f"With {min(max(facts['current_share'], 0), 1):.0%} of its variance",
        ),
    ]
    return Finding(facts, _sentence(facts), figures)


def _benchmark_doubts(result: Result) -> Iterator[Doubt]:
    variables, correlation = result.run.variables, result.summary.get("benchmark_correlation")
    if correlation is None:
        return
    economy, benchmark = economy_of(variables), result.run.record["benchmarks"][0]["series"]
    if foreign := benchmark != economy.benchmark or is_mostly_foreign(variables):
        sentence = f"The published {benchmark} beside it may describe another economy."
        yield doubt("foreign_benchmark", "caveat", sentence, benchmark=benchmark)
    if correlation < 0 and not foreign:
        sentence = (
            f"The index moves against the published {benchmark}, so it may be upside down. Check "
            "the loadings, and add indicators that clearly mark stress."
        )
        yield doubt("upside_down", "disqualifying", sentence, correlation=correlation)


def doubts(result: Result) -> Iterator[Doubt]:
    summary = result.summary
    if summary["thinly_covered"]:
        share, covered = max(summary["current_share"], 0), summary["last_covered_date"]
        then = result.table("index").set_index("date")["value"][covered]
        sentence = (
            f"The current indicators make up only {share:.0%} of the index's variance, so the "
            "latest weeks are unreliable and drift towards the average. "
            f"On {day(covered)}, the last week with enough data, the index was {number(then)}."
        )
        yield doubt("few_data", "warning", sentence, share=share, last_date=covered, index=then)
    yield from _benchmark_doubts(result)
    if summary["states_follow_calendar"]:
        sentence = (
            "Too little of the index is weekly for its states to mean much. Add weekly indicators."
        )
        yield doubt("few_weekly_data", "warning", sentence)
    if key := summary["dominant_indicator"]:
        share = summary["largest_share"]
        sentence = (
            f"{result.run.variables[key].name} accounts for {share:.0%} of the index's variance, "
            "so the index is little more than that series. Add indicators, or use the pooled "
            "estimator with more pooling."
        )
        yield doubt("dominant_indicator", "warning", sentence, series=key, share=share)
