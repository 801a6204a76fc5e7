"""The MS-SBVAR's finding. Every clause is computed from the run, and says which shock it means."""

import pandas as pd

from components.findings import Finding, KeyFigure, state_sentence
from components.pages.ms_sbvar_charts import counterfactual_paths, run_spec
from components.view import View
from components.wording import amount, counted, in_sentence, month, number, percent
from estimation.episodes import stress_probability
from estimation.model import Variable
from estimation.ms_sbvar.spec import HORIZON

_CLEAR_EVIDENCE = 0.9
_A_YEAR = 12


def _output(view: View) -> tuple[str, Variable]:
    key = view.run.record["spec"]["production"][0]
    return key, view.run.variables[key]


def _path(view: View, variable: str, case: str) -> pd.DataFrame:
    table = view.table("responses")
    return table[(table["variable"] == variable) & (table["case"] == case)].set_index("horizon")


def _trough(view: View, case: str) -> str:
    """Of the median path."""
    depth, when = view.summary[f"{case}_trough"], view.summary[f"{case}_trough_month"]
    if depth >= 0:
        return "not at all"
    size = amount(-depth, _output(view)[1].change_unit)
    return f"by {size} after {'five years' if when == HORIZON else counted(when, 'month')}"


def _effect(view: View) -> str:
    name = in_sentence(_output(view)[1].name)
    if not run_spec(view).stress_chain:
        return f"A typical financial shock lowers {name} {_trough(view, 'constant')}."
    return (
        f"A financial shock of each regime's own size lowers {name} {_trough(view, 'stress')} in "
        f"stress, and {_trough(view, 'calm')} in calm."
    )


def response_sentence(view: View) -> str:
    spec, (output, about) = run_spec(view), _output(view)
    if not spec.stress_chain:
        return _effect(view)
    unit = view.run.variables[spec.financial].change_unit
    stress, calm = (
        abs(_path(view, spec.financial, case)["value"][0]) for case in ("stress", "calm")
    )
    opening = f"The typical shock is {amount(stress, unit)} in stress and {number(calm)} in calm."
    if spec.stress_chain == "variances":
        return f"{opening} That is all that sets them apart: equal shocks have equal effects."
    later = {
        case: _path(view, output, f"{case}_equal").iloc[_A_YEAR] for case in ("stress", "calm")
    }
    lower = float(later["stress"]["probability_stress_lower"])
    verdict = "The data do not clearly tell those apart."
    if max(lower, 1 - lower) >= _CLEAR_EVIDENCE:
        verdict = (
            f"It is {'lower' if lower > 0.5 else 'higher'} in stress with a probability "
            f"{'of ' * (max(lower, 1 - lower) < 0.995)}{percent(max(lower, 1 - lower))}."
        )
    moved = {
        case: amount(float(row["value"]), about.change_unit, True) for case, row in later.items()
    }
    return (
        f"{opening} A year after shocks of equal size, {in_sentence(about.name)} has moved by "
        f"{moved['stress']} in stress and by {moved['calm']} in calm. {verdict}"
    )


def counterfactual_sentence(view: View) -> str:
    (output, about), paths = _output(view), counterfactual_paths(view)
    rows = paths[(paths["variable"] == output) & (paths["measure"] == "level")].set_index("date")
    gap = rows["value"] - rows["observed"]
    if gap.abs().max() < 0.005:
        return f"{about.name} would have been as it was."
    row = rows.iloc[int(gap.abs().argmax())]
    widest = row["value"] - row["observed"]
    size = f"{amount(abs(widest), about.change_unit)} {'higher' if widest > 0 else 'lower'}"
    lower, upper = (
        number(row[end] - row["observed"], signed=True) for end in view.style.band_columns
    )
    return (
        f"At the widest gap, in {month(row.name)}, the level of {in_sentence(about.name)} would "
        f"have been {size} ({view.style.band}% band: {lower} to {upper})."
    )


def _trough_figure(view: View, case: str, label: str) -> KeyFigure:
    when, unit = view.summary[f"{case}_trough_month"], _output(view)[1].change_unit
    value = number(view.summary[f"{case}_trough"]) + "%" * (unit == "percent")
    detail = (
        "Still falling after five years" if when == HORIZON else f"After {counted(when, 'month')}"
    )
    return KeyFigure(label, value, detail if when else "It never falls", case)


def _regime_figures(view: View, stress: pd.DataFrame) -> list[KeyFigure]:
    latest, summary = stress.iloc[-1], view.summary
    lower, upper = (percent(latest[column], short=True) for column in view.style.band_columns)
    lasts = {name: 1 / (1 - summary[f"{name}_stay"]) for name in ("stress", "calm")}
    return [
        KeyFigure(
            f"Stress, {month(summary['date'])}",
            percent(latest["probability"], short=True),
            f"{view.style.band}% band: {lower} to {upper}",
            "stress" if latest["probability"] > view.options.cutoff else "calm",
        ),
        _trough_figure(view, "stress", "Output's trough in stress"),
        _trough_figure(view, "calm", "Output's trough in calm"),
        KeyFigure(
            "A spell of stress lasts",
            counted(round(lasts["stress"]), "month"),
            f"One of calm, {counted(round(lasts['calm']), 'month')}",
        ),
    ]


def _constant_figures(view: View) -> list[KeyFigure]:
    spec, exact = run_spec(view), view.summary.get("evidence", {}).get("exact")
    size = abs(_path(view, spec.financial, "constant")["value"][0])
    shares = view.table("variance").query("horizon == 36").set_index("variable")["share"]
    return [
        KeyFigure("Financial shock", number(size), view.run.variables[spec.financial].change_unit),
        _trough_figure(view, "constant", "Output's trough"),
        KeyFigure(
            "Share of output's variance", f"{shares[_output(view)[0]]:.0%}", "Over three years"
        ),
        KeyFigure("Log data density", number(exact["log_density"], 1) if exact else "–", "Exact"),
    ]


def ms_sbvar_finding(view: View) -> Finding:
    spec = run_spec(view)
    if not spec.stress_chain:
        return Finding(f"This model has no regimes. {_effect(view)}", _constant_figures(view))
    stress, caveats = stress_probability(view.table("regime")), [f"Model {spec.variant}."]
    if spec.financial not in spec.switching_equations:
        caveats.append("The financial equation does not switch, so stress means volatility.")
    warnings = [
        f"The regime “{row['regime']}” is almost empty in {row['probability_almost_empty']:.0%} of "
        "draws, so its figures are largely the prior's. Use fewer regimes, or a longer sample."
        for row in view.summary["sparse_regimes"]
    ]
    return Finding(
        f"{state_sentence(stress, view.options.cutoff)} {_effect(view)}",
        _regime_figures(view, stress),
        caveats,
        warnings,
    )
