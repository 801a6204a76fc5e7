"""The MS-SBVAR's finding. Every clause is computed from the run, and says which shock it means."""

import numpy as np
import pandas as pd

from components.models.ms_sbvar.charts import counterfactual_paths, run_spec
from components.widgets.view import View
from estimation.analysis.episodes import stress_probability
from estimation.model import Variable
from estimation.ms_sbvar.spec import HORIZON, MsSbvarSpec
from runs.findings.finding import (
    Finding,
    KeyFigure,
    direction_warnings,
    regime_verdict,
    state_sentence,
)
from runs.findings.wording import amount, counted, in_sentence, month, number, percent

_A_YEAR = 12
_NEGLIGIBLE = 0.005
_EXPLOSIVE = 100  # times the data's range


def _output(view: View) -> tuple[str, Variable]:
    key = view.run.record["spec"]["production"][0]
    return key, view.run.variables[key]


def _path(view: View, variable: str, case: str) -> pd.DataFrame:
    table = view.table("responses")
    return table[(table["variable"] == variable) & (table["case"] == case)].set_index("horizon")


def _largest_move(view: View, case: str) -> tuple[float, int]:
    """Of output's median path, and its month."""
    path = _path(view, _output(view)[0], case)["value"].to_numpy()
    return float(path[np.abs(path).argmax()]), int(np.abs(path).argmax())


def _effect(view: View) -> str:
    spec, about = run_spec(view), _output(view)[1]
    cases = ("stress", "calm") if spec.stress_chain else ("constant",)
    moves = [_largest_move(view, case) for case in cases]
    shock = "A financial shock of one standard deviation"
    if spec.financial in spec.switching_equations or spec.stress_chain == "variances":
        shock = "A financial shock of each regime's own size"
    if max(abs(size) for size, _ in moves) < _NEGLIGIBLE:
        return f"{shock} leaves {in_sentence(about.name)} all but unchanged."
    alike = len({size > 0 for size, _ in moves}) == 1
    verb = ("raises" if moves[0][0] > 0 else "lowers") if alike else "moves"
    parts = [
        f"by {amount(abs(size) if alike else size, about.change_unit, not alike)} after "
        + ("five years" if when == HORIZON else counted(when, "month"))
        + f" in {case}" * (case != "constant")
        for case, (size, when) in zip(cases, moves, strict=True)
    ]
    return f"{shock} {verb} {in_sentence(about.name)} {', and '.join(parts)}."


def response_sentence(view: View) -> str:
    spec, (output, about) = run_spec(view), _output(view)
    if not spec.stress_chain:
        return _effect(view)
    unit = view.run.variables[spec.financial].change_unit
    stress, calm = (
        abs(_path(view, spec.financial, case)["value"][0]) for case in ("stress", "calm")
    )
    when = "When volatility is high, one" if _scaled(spec) else "One"
    opening = (
        f"{when} standard deviation is {amount(stress, unit)} in stress and {number(calm)} in calm."
    )
    if spec.stress_chain == "variances":
        return f"{opening} That is all that sets them apart: equal shocks have equal effects."
    later = {
        case: _path(view, output, f"{case}_equal").iloc[_A_YEAR] for case in ("stress", "calm")
    }
    verdict = regime_verdict(later["stress"]["probability_stress_lower"])
    moved = {case: amount(row["value"], about.change_unit, True) for case, row in later.items()}
    return (
        f"{opening} A year after shocks of equal size, {in_sentence(about.name)} has moved by "
        f"{moved['stress']} in stress and by {moved['calm']} in calm. {verdict}"
    )


def _scaled(spec: MsSbvarSpec) -> bool:
    """Whether both regimes' responses are at the scale of the most volatile variance regime."""
    return spec.stress_chain == "coefficients" and spec.variance_regimes > 1


def counterfactual_sentence(view: View) -> str:
    (output, about), paths = _output(view), counterfactual_paths(view)
    rows = paths[(paths["variable"] == output) & (paths["measure"] == "level")].set_index("date")
    gap = rows["value"] - rows["observed"]
    if gap.abs().max() < _NEGLIGIBLE:
        return f"{about.name} would have been as it was."
    if gap.abs().max() > _EXPLOSIVE * np.ptp(rows["observed"]) + 100:
        return "The replay is explosive. Choose a shorter window, or tighten the lags' prior."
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


def _trough_figure(view: View, case: str) -> KeyFigure:
    (size, when), unit = _largest_move(view, case), _output(view)[1].change_unit
    label = f"Output's {'peak' if size > 0 else 'trough'}" + f" in {case}" * (case != "constant")
    detail = (
        "Still moving after five years" if when == HORIZON else f"After {counted(when, 'month')}"
    )
    value = (
        number(size, signed=True) + "%" * (unit == "percent") if abs(size) < 1e6 else "Explosive"
    )
    return KeyFigure(label, value, detail, case)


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
        _trough_figure(view, "stress"),
        _trough_figure(view, "calm"),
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
        _trough_figure(view, "constant"),
        KeyFigure(
            "Share of output's variance", f"{shares[_output(view)[0]]:.0%}", "Over three years"
        ),
        KeyFigure("Log data density", number(exact["log_density"], 1) if exact else "–", "Exact"),
    ]


def ms_sbvar_doubts(view: View) -> list[str]:
    spec = run_spec(view)
    warnings = direction_warnings(view.run.variables[spec.financial])
    warnings += [
        f"The regime “{row['regime']}” is almost empty in {row['probability_almost_empty']:.0%} of "
        "draws, so its figures are largely the prior's. Use fewer regimes, or a longer sample."
        for row in view.summary.get("sparse_regimes", [])
    ]
    if spec.stress_chain == "variances":
        sizes = view.table("shock_sizes")
        own = sizes[sizes["variable"] == spec.financial].groupby("variance_regime")["value"].first()
        if own.idxmax() != "stress":
            warnings.append(
                f"Stress here is the regime whose shocks are largest overall, but “{own.idxmax()}” "
                f"has the larger financial shock ({number(own.max())} against "
                f"{number(own['stress'])}) and may hold the financial crises. Read every regime's "
                "probability, or let the financial equation switch."
            )
    return warnings


def _warnings(view: View) -> list[str]:
    warnings = ms_sbvar_doubts(view)
    if (explosive := view.summary["explosive_share"]) > 0.5:
        warnings.append(
            f"In {explosive:.0%} of draws a regime is explosive if it lasts, so distrust responses "
            "beyond the first months. Tighten the lags' prior, or lengthen the sample."
        )
    return warnings


def _state(view: View, stress: pd.DataFrame) -> str:
    regime, latest = view.table("regime"), stress["probability"].iloc[-1]
    now = regime[regime["date"] == stress.index[-1]].set_index("regime")["probability"]
    if latest > view.options.cutoff or now.idxmax() in ("stress", "calm"):
        return state_sentence(stress, view.options.cutoff)
    return (
        f"In {month(stress.index[-1])} the financial system was most likely between calm and "
        f"stress, in the regime “{now.idxmax()}”: the probability of stress was {percent(latest)}."
    )


def ms_sbvar_finding(view: View) -> Finding:
    spec = run_spec(view)
    if not spec.stress_chain:
        sentence = f"This model has no regimes. {_effect(view)}"
        return Finding(sentence, _constant_figures(view), warnings=_warnings(view))
    stress, caveats = stress_probability(view.table("regime")), [f"Model {spec.variant}."]
    if spec.financial not in spec.switching_equations:
        caveats.append("The financial equation does not switch, so stress means volatility.")
    if _scaled(spec):
        caveats.append("Shocks are of the size that they have when volatility is high.")
    return Finding(
        f"{_state(view, stress)} {_effect(view)}",
        _regime_figures(view, stress),
        caveats,
        _warnings(view),
    )
