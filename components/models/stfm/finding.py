"""The STFM's finding. Every clause is computed from the run, and hedged as it requires."""

import pandas as pd

from components.widgets.view import View
from estimation.analysis.episodes import stress_probability
from runs.findings.finding import Finding, KeyFigure, direction_warnings, regime_verdict
from runs.findings.wording import amount, in_sentence, number, percent, period_name

_A_YEAR = 4
_FEW_QUARTERS = 8
_NEARLY_ONE = 0.8
_POOR_FIT = 0.15


def describe_easing(view: View) -> str:
    policy = view.run.variables[view.run.record["spec"]["policy"]]
    return f"a cut of {amount(view.summary['easing'], policy.change_unit)} in the policy rate"


def _a_year_on(view: View) -> pd.DataFrame:
    """Of the first series, by case. The quarter of the widest gap would flatter the difference."""
    table, policy = view.table("responses"), view.run.record["spec"]["policy"]
    first = next((key for key in table["variable"].unique() if key != policy), policy)
    return table.loc[table["variable"].eq(first) & table["horizon"].eq(_A_YEAR)].set_index("case")


def _sentence(view: View) -> str:
    rows = _a_year_on(view)
    about = view.run.variables[rows["variable"].iloc[0]]
    stress, calm = (
        amount(rows["value"][case], about.change_unit, True) for case in ("stress", "calm")
    )
    verdict = regime_verdict(rows["probability_stress_lower"].iloc[0])
    return (
        f"A year after {describe_easing(view)}, {in_sentence(about.name)} has moved by {stress} in "
        f"stress and by {calm} in calm. {verdict}"
    )


def _key_figures(view: View) -> list[KeyFigure]:
    summary, rows, style = view.summary, _a_year_on(view), view.style
    about = view.run.variables[rows["variable"].iloc[0]]
    latest = stress_probability(view.table("regime"))["probability"].iloc[-1]
    figures = [
        KeyFigure(
            f"{about.name} a year on, in {case}",
            number(rows["value"][case], signed=True) + "%" * (about.change_unit == "percent"),
            f"{style.band}% band: "
            + " to ".join(number(rows[column][case], signed=True) for column in style.band_columns),
            case,
        )
        for case in ("stress", "calm")
    ]
    return [
        *figures,
        KeyFigure(
            "Largest root in stress",
            number(summary["stress_root"]),
            f"Against {number(summary['calm_root'])} in calm",
        ),
        KeyFigure(
            f"Weight on stress, {period_name(summary['date'], 'quarter')}",
            percent(latest, short=True),
            f"Next quarter: {percent(summary['next_stress_probability'], short=True)}",
            "stress" if latest > view.options.cutoff else "calm",
        ),
    ]


def stfm_doubts(view: View) -> list[str]:
    summary = view.summary
    warnings = [
        f"The {regime} regime has the weight of only {quarters:.1f} quarters, so its responses "
        "rest on little data. Move the threshold's prior, or lengthen the sample."
        for regime in ("stress", "calm")
        if (quarters := summary[f"{regime}_quarters"]) < _FEW_QUARTERS
    ]
    spec, weight = view.run.record["spec"], stress_probability(view.table("regime"))["probability"]
    if weight.max() < _NEARLY_ONE or weight.min() > 1 - _NEARLY_ONE:
        warnings.append(
            f"The weight on stress stays between {weight.min():.0%} and {weight.max():.0%}, so the "
            "responses in calm and in stress are extrapolations, and the episodes mean little. "
            "Tighten the speed's prior, or move the threshold's."
        )
    return warnings + direction_warnings(view.run.variables[spec["transition"]])


def stfm_finding(view: View) -> Finding:
    summary = view.summary
    explained = f"On average the factors explain {summary['explained']:.0%} of a series' variance."
    caveats = [f"The panel has {summary['series']} series. {explained}"]
    fit = view.table("fit").head(view.run.record["spec"]["factors"])
    caveats += [
        f"{view.run.variables[key].name} hardly follows the factor that it identifies, so its "
        "responses are imposed more than estimated."
        for key in fit.loc[fit["explained"] < _POOR_FIT, "series"]
    ]
    return Finding(_sentence(view), _key_figures(view), caveats, stfm_doubts(view))
