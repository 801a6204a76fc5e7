"""FASTVAR's finding. Every clause is computed from the run, and hedged as it requires."""

import pandas as pd

from components.findings import Finding, KeyFigure
from components.view import View
from components.wording import in_sentence, listed, month, number, percent
from estimation.episodes import find_episodes, stress_probability

_CLEAR_EVIDENCE = 0.9
_A_YEAR = 12


def _state_sentence(stress: pd.DataFrame, cutoff: float) -> str:
    latest, when = stress.iloc[-1], month(stress.index[-1])
    episodes = find_episodes(stress["probability"], cutoff)
    stressed = latest["probability"] > cutoff
    reading = f"the probability of stress was {percent(latest['probability'])}"
    if latest["lower"] <= cutoff < latest["upper"]:
        return (
            f"In {when} the financial system was on the border between calm and stress: {reading}, "
            f"too close to the {cutoff:.0%} cut-off to call."
        )
    if stressed:
        start, months = episodes["start"].iloc[-1], episodes["periods"].iloc[-1]
        spell = f"as it had been since {month(start)}" if months > 1 else "having just entered it"
        if start == stress.index[0]:
            spell = "as it was throughout the sample"
        return f"In {when} the financial system was under stress, {spell}: {reading}."
    if episodes.empty:
        return (
            f"In {when} the financial system was calm, as it was throughout the sample: {reading}."
        )
    return (
        f"In {when} the financial system was calm: {reading}, and the last episode ended in "
        f"{month(episodes['end'].iloc[-1])}."
    )


def _response_sentence(view: View) -> str:
    """Always a year on: the month where the regimes differ most would flatter the difference."""
    if "responses" not in view.run.record["tables"]:
        return "Stress is too rare or too common in this run to compare the regimes' responses."
    macro, variables = view.run.record["spec"]["macro"], view.run.variables
    rows = view.table("responses").query(f"horizon == {_A_YEAR}").set_index(["case", "variable"])
    stress, calm = rows.loc["stress"], rows.loc["calm"]
    differences = [
        f"{in_sentence(variables[key].name)}, which is {'lower' if lower > 0.5 else 'higher'} in "
        f"stress (probability {percent(max(lower, 1 - lower))})"
        for key, lower in zip(macro, stress["probability_stress_lower"][macro], strict=True)
        if max(lower, 1 - lower) >= _CLEAR_EVIDENCE
    ]
    first = variables[macro[0]]
    return (
        f"A year after a financial shock of one standard deviation, {in_sentence(first.name)} has "
        f"moved by {number(stress['value'][macro[0]], signed=True)} {first.change_unit} if it "
        f"struck in stress and by {number(calm['value'][macro[0]], signed=True)} if in calm. "
    ) + (
        f"The regimes differ clearly for {listed(differences)}."
        if differences
        else "The data do not clearly tell the regimes apart."
    )


def _key_figures(view: View, stress: pd.DataFrame) -> list[KeyFigure]:
    summary, latest, cutoff = view.summary, stress.iloc[-1], view.options.cutoff
    lower, upper = (latest[column] for column in view.style.band_columns)
    coming = month(stress.index[-1] + pd.DateOffset(months=1))

    def probability(label: str, share: float, detail: str) -> KeyFigure:
        return KeyFigure(
            label, percent(share, short=True), detail, "stress" if share > cutoff else "calm"
        )

    return [
        probability(
            f"Stress, {month(summary['date'])}",
            latest["probability"],
            f"{view.style.band}% band: {percent(lower, short=True)} to {percent(upper, short=True)}",
        ),
        probability(
            f"Stress, {coming}", summary["next_stress_probability"], "Implied by the latest factor"
        ),
        KeyFigure(
            "Stress factor",
            number(summary["factor"]),
            f"Regime threshold: {number(summary['threshold'])}",
        ),
        KeyFigure(
            "Indicators in the factor",
            f"{summary['indicators_included']} of {summary['indicators']}",
            f"{summary['indicators_current']} have data for the last month",
        ),
    ]


def fastvar_finding(view: View) -> Finding:
    stress, summary = stress_probability(view.table("regime")), view.summary
    caveats = []
    if summary["anchor_last_date"] < summary["date"]:
        caveats.append(
            f"The anchor stops in {month(summary['anchor_last_date'])}, and the latest reading "
            f"rests on {summary['indicators_current']} of the {summary['indicators']} indicators, "
            "so its band is wider."
        )
    return Finding(
        _state_sentence(stress, view.options.cutoff),
        _response_sentence(view),
        _key_figures(view, stress),
        caveats,
    )
