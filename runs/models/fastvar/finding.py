"""FASTVAR's finding."""

from collections.abc import Iterator

import pandas as pd

from runs.findings.facts import Effect, Regime, clear_difference, effects_by_regime, response_rows
from runs.findings.finding import Doubt, Finding, KeyFigure, doubt
from runs.findings.result import Result
from runs.findings.wording import in_sentence, listed, month, number, percent

# The month in which the regimes differ most would flatter the difference.
_A_YEAR = 12
_FACTS = ("factor", "threshold", "indicators", "indicators_included", "indicators_current")


def effects(result: Result) -> dict[str, Effect]:
    first = result.settings["macro"][0]
    return effects_by_regime(result, first, _A_YEAR) if result.has("responses") else {}


def response_sentence(result: Result) -> str:
    if not result.has("responses"):
        return "Stress is too rare or too common in this run to compare the regimes' responses."
    (stress, calm), table = effects(result).values(), result.table("responses")
    rows = {key: response_rows(table, key, _A_YEAR)["stress"] for key in result.settings["macro"]}
    differences = [
        f"{in_sentence(result.run.variables[key].name)}, whose response is {found[0]} in stress "
        f"(probability {found[1]})"
        for key, row in rows.items()
        if (found := clear_difference(row["probability_stress_lower"]))
    ]
    return (
        f"A year after a financial shock of one standard deviation, {in_sentence(stress.name)} has "
        f"moved by {number(stress.value, signed=True)} {stress.unit} if it struck in stress and "
        f"by {number(calm.value, signed=True)} if in calm. "
    ) + (
        f"By then the regimes differ clearly for {listed(differences)}."
        if differences
        else "At that horizon the data do not clearly tell the regimes apart."
    )


def finding(result: Result) -> Finding:
    regime, coming = Regime.of(result), result.summary["next_stress_probability"]
    facts = {"regime": regime, "next_probability": coming, "effects": effects(result)}
    facts |= {key: result.summary[key] for key in _FACTS}

    # A month's weight comes from the month before, so the newest data speak of the next month.
    sentence, next_month = regime.sentence(), month(regime.date + pd.DateOffset(months=1))
    if (tone := "stress" if coming > regime.cutoff else "calm") != regime.tone:
        sentence += (
            f" That month's data point to {tone} in {next_month}, with a stress probability of "
            f"{percent(coming)}."
        )
    implied = percent(coming, short=True), "Implied by the latest factor"
    turning = f"Turns to stress at {number(facts['threshold'])}"
    figures = [
        regime.figure(result.options.band),
        KeyFigure(f"Stress, {next_month}", *implied, tone),
        KeyFigure("Stress factor", number(facts["factor"]), turning),
        KeyFigure(
            "Indicators in the factor",
            f"{facts['indicators_included']} of {facts['indicators']}",
            f"{facts['indicators_current']} of them up to date",
        ),
    ]
    return Finding(facts, sentence, figures)


def doubts(result: Result) -> Iterator[Doubt]:
    summary = result.summary
    if not (current := summary["indicators_current"]):
        last = summary["last_financial_date"]
        sentence = (
            f"No indicator in the factor has data after {month(last)}, so later readings are a "
            "projection. End the sample there, or add current indicators."
        )
        yield doubt("projection", "warning", sentence, last_date=last)
    elif (last := summary["anchor_last_date"]) != summary["date"]:
        sentence = (
            f"The anchor stops in {month(last)}, and the latest reading rests on {current} of the "
            f"factor's {summary['indicators_included']} indicators, so its band is wider."
        )
        yield doubt("anchor_stops", "caveat", sentence, last_date=last)
    if summary["loadings_contradict_catalogue"]:
        sentence = (
            "Indicators that usually rise under stress fall as this factor rises, so stress and "
            "calm may be swapped. Check the anchor and its direction."
        )
        yield doubt("upside_down", "disqualifying", sentence)
