"""FASTVAR's finding. Every clause is computed from the run, and hedged as it requires."""

import pandas as pd

from components.widgets.view import View
from estimation.analysis.episodes import stress_probability
from runs.findings.finding import Finding, KeyFigure, clear_difference, state_sentence
from runs.findings.wording import in_sentence, listed, month, number, percent

_A_YEAR = 12


def response_sentence(view: View) -> str:
    """Always a year on: the month where the regimes differ most would flatter the difference."""
    if "responses" not in view.run.record["tables"]:
        return "Stress is too rare or too common in this run to compare the regimes' responses."
    macro, variables = view.run.record["spec"]["macro"], view.run.variables
    rows = view.table("responses").query(f"horizon == {_A_YEAR}").set_index(["case", "variable"])
    stress, calm = rows.loc["stress"], rows.loc["calm"]
    differences = [
        f"{in_sentence(variables[key].name)}, whose response is {found[0]} in stress "
        f"(probability {found[1]})"
        for key in macro
        if (found := clear_difference(stress["probability_stress_lower"][key]))
    ]
    first = variables[macro[0]]
    return (
        f"A year after a financial shock of one standard deviation, {in_sentence(first.name)} has "
        f"moved by {number(stress['value'][macro[0]], signed=True)} {first.change_unit} if it "
        f"struck in stress and by {number(calm['value'][macro[0]], signed=True)} if in calm. "
    ) + (
        f"By then the regimes differ clearly for {listed(differences)}."
        if differences
        else "At that horizon the data do not clearly tell the regimes apart."
    )


def _next_month(stress: pd.DataFrame) -> str:
    return month(stress.index[-1] + pd.DateOffset(months=1))


def _key_figures(view: View, stress: pd.DataFrame) -> list[KeyFigure]:
    summary, latest, cutoff = view.summary, stress.iloc[-1], view.options.cutoff
    lower, upper = (percent(latest[column], short=True) for column in view.style.band_columns)
    coming = _next_month(stress)

    def probability(label: str, share: float, detail: str) -> KeyFigure:
        return KeyFigure(
            label, percent(share, short=True), detail, "stress" if share > cutoff else "calm"
        )

    return [
        probability(
            f"Stress, {month(summary['date'])}",
            latest["probability"],
            f"{view.style.band}% band: {lower} to {upper}",
        ),
        probability(
            f"Stress, {coming}", summary["next_stress_probability"], "Implied by the latest factor"
        ),
        KeyFigure(
            "Stress factor",
            number(summary["factor"]),
            f"Turns to stress at {number(summary['threshold'])}",
        ),
        KeyFigure(
            "Indicators in the factor",
            f"{summary['indicators_included']} of {summary['indicators']}",
            f"{summary['indicators_current']} of them up to date",
        ),
    ]


def _turn(view: View, stress: pd.DataFrame) -> str:
    """A month's weight comes from the month before, so the newest data speak of the next month."""
    coming, cutoff = view.summary["next_stress_probability"], view.options.cutoff
    if (coming > cutoff) == (stress["probability"].iloc[-1] > cutoff):
        return ""
    return (
        f" That month's data point to {'stress' if coming > cutoff else 'calm'} in "
        f"{_next_month(stress)}, with a stress probability of {percent(coming)}."
    )


def _caveats(view: View) -> list[str]:
    summary = view.summary
    if not summary["indicators_current"] or summary["anchor_last_date"] == summary["date"]:
        return []
    return [
        f"The anchor stops in {month(summary['anchor_last_date'])}, and the latest reading rests "
        f"on {summary['indicators_current']} of the factor's {summary['indicators_included']} "
        "indicators, so its band is wider."
    ]


def _warnings(view: View) -> list[str]:
    summary, warnings = view.summary, []
    if not summary["indicators_current"]:
        warnings.append(
            f"No indicator in the factor has data after {month(summary['last_financial_date'])}, "
            "so later readings are a projection. End the sample there, or add current indicators."
        )
    return warnings + fastvar_doubts(view)


def fastvar_doubts(view: View) -> list[str]:
    return [
        "Indicators that usually rise under stress fall as this factor rises, so stress and "
        "calm may be swapped. Check the anchor and its direction."
    ] * bool(view.summary["loadings_contradict_catalogue"])


def fastvar_finding(view: View) -> Finding:
    stress = stress_probability(view.table("regime"))
    return Finding(
        state_sentence(stress, view.options.cutoff) + _turn(view, stress),
        _key_figures(view, stress),
        _caveats(view),
        _warnings(view),
    )
