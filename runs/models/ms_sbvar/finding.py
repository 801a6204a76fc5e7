"""The MS-SBVAR's finding. Each sentence says which shock it means."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from estimation.ms_sbvar.spec import HORIZON, CounterfactualOptions, MsSbvarSpec
from runs.findings.doubts import direction_doubts
from runs.findings.facts import (
    Effect,
    Regime,
    difference_sentence,
    effects_by_regime,
    response_rows,
)
from runs.findings.finding import Doubt, Finding, KeyFigure, doubt
from runs.findings.result import Result
from runs.findings.wording import amount, counted, in_sentence, month, number, percent

_A_YEAR = 12
_NEGLIGIBLE = 0.005
_EXPLOSIVE = 100  # times the data's range


def run_spec(result: Result) -> MsSbvarSpec:
    return MsSbvarSpec.parse(result.settings)


def _output(result: Result) -> str:
    return str(result.settings["production"][0])


def _is_scaled(spec: MsSbvarSpec) -> bool:
    """Say whether both regimes' responses are at the scale of the most volatile variance regime."""
    return spec.stress_chain == "coefficients" and spec.variance_regimes > 1


def effects(result: Result) -> dict[str, Effect]:
    if result.has("regime"):
        return effects_by_regime(result, _output(result), _A_YEAR)
    row = response_rows(result.table("responses"), _output(result), _A_YEAR)["constant"]
    return {"to a shock": Effect.of(result, row)}


def _largest_move(result: Result, case: str) -> Effect:
    table = result.table("responses")
    path = table[table["variable"].eq(_output(result)) & table["case"].eq(case)]
    return Effect.of(result, path.iloc[int(path["value"].abs().argmax())])


def _impact(result: Result, case: str) -> float:
    rows = response_rows(result.table("responses"), result.settings["financial"], 0)
    return abs(float(rows[case]["value"]))


def _effect_sentence(spec: MsSbvarSpec, moves: Mapping[str, Effect]) -> str:
    first, shock = next(iter(moves.values())), "A financial shock of one standard deviation"
    if spec.financial in spec.switching_equations or spec.stress_chain == "variances":
        shock = "A financial shock of each regime's own size"
    if max(abs(move.value) for move in moves.values()) < _NEGLIGIBLE:
        return f"{shock} leaves {in_sentence(first.name)} all but unchanged."
    alike = len({move.value > 0 for move in moves.values()}) == 1
    verb = ("raises" if first.value > 0 else "lowers") if alike else "moves"
    parts = [
        f"by {amount(abs(move.value) if alike else move.value, move.unit, not alike)} after "
        + ("five years" if move.horizon == HORIZON else counted(move.horizon, "month"))
        + ("" if case == "constant" else f" in {case}")
        for case, move in moves.items()
    ]
    return f"{shock} {verb} {in_sentence(first.name)} {', and '.join(parts)}."


def response_sentence(result: Result) -> str:
    spec = run_spec(result)
    if not spec.stress_chain:
        return _effect_sentence(spec, {"constant": _largest_move(result, "constant")})
    size = amount(_impact(result, "stress"), result.variable_under("financial").change_unit)
    opening = (
        f"{'When volatility is high, one' if _is_scaled(spec) else 'One'} standard deviation is "
        f"{size} in stress and {number(_impact(result, 'calm'))} in calm."
    )
    if spec.stress_chain == "variances":
        return f"{opening} That is all that sets them apart: equal shocks have equal effects."
    rows = response_rows(result.table("responses"), _output(result), _A_YEAR)
    stress, calm = (Effect.of(result, rows[case]) for case in ("stress_equal", "calm_equal"))
    return (
        f"{opening} A year after shocks of equal size, {in_sentence(stress.name)} has moved by "
        f"{amount(stress.value, stress.unit, True)} in stress and by "
        f"{amount(calm.value, calm.unit, True)} in calm. "
        + difference_sentence(rows["stress_equal"]["probability_stress_lower"])
    )


def counterfactual_paths(result: Result) -> pd.DataFrame:
    chosen = result.options.model_dump(mode="json", include=set(CounterfactualOptions.model_fields))
    stored = chosen == CounterfactualOptions().model_dump(mode="json")
    return result.table("counterfactual", **({} if stored else chosen))


def counterfactual_sentence(result: Result) -> str:
    paths, about = counterfactual_paths(result), result.run.variables[_output(result)]
    rows = paths[paths["variable"].eq(_output(result)) & paths["measure"].eq("level")]
    gap = rows["value"] - rows["observed"]
    if gap.abs().max() < _NEGLIGIBLE:
        return f"{about.name} would have been as it was."
    if gap.abs().max() > _EXPLOSIVE * np.ptp(rows["observed"]) + 100:
        return "The replay is explosive. Choose a shorter window, or tighten the lags' prior."
    row = rows.iloc[int(gap.abs().argmax())]
    widest = row["value"] - row["observed"]
    size = f"{amount(abs(widest), about.change_unit)} {'higher' if widest > 0 else 'lower'}"
    lower, upper = (number(row[end] - row["observed"], signed=True) for end in result.band_columns)
    return (
        f"At the widest gap, in {month(row['date'])}, the level of {in_sentence(about.name)} would "
        f"have been {size} ({result.options.band}% band: {lower} to {upper})."
    )


def _move_figure(case: str, move: Effect) -> KeyFigure:
    label = f"Output's {'peak' if move.value > 0 else 'trough'}"
    detail = f"After {counted(move.horizon, 'month')}"
    if move.horizon == HORIZON:
        detail = "Still moving after five years"
    return KeyFigure(label if case == "constant" else f"{label} in {case}", move.size, detail, case)


def _constant_finding(result: Result, spec: MsSbvarSpec) -> Finding:
    shares = result.table("variance").query("horizon == 36").set_index("variable")["share"]
    share, shock = shares[_output(result)], _impact(result, "constant")
    density = result.summary.get("evidence", {}).get("exact", {}).get("log_density")
    moves = {"constant": _largest_move(result, "constant")}
    figures = [
        KeyFigure("Financial shock", number(shock), result.variable_under("financial").change_unit),
        _move_figure("constant", moves["constant"]),
        KeyFigure("Share of output's variance", f"{share:.0%}", "Over three years"),
        KeyFigure("Log data density", "–" if density is None else number(density, 1), "Exact"),
    ]
    facts = {
        "largest_moves": moves,
        "shock": shock,
        "variance_share": share,
        "log_density": density,
    }
    return Finding(facts, f"This model has no regimes. {_effect_sentence(spec, moves)}", figures)


def finding(result: Result) -> Finding:
    if not (spec := run_spec(result)).stress_chain:
        return _constant_finding(result, spec)
    regime, table = Regime.of(result), result.table("regime")
    likeliest = table[table["date"] == regime.date].set_index("regime")["probability"].idxmax()
    moves = {case: _largest_move(result, case) for case in ("stress", "calm")}
    months = {case: 1 / (1 - result.summary[f"{case}_stay"]) for case in moves}
    facts: dict[str, Any] = {"regime": regime, "likeliest_regime": likeliest}
    facts |= {"largest_moves": moves, "effects": effects(result), "expected_months": months}

    state = regime.sentence()
    if regime.tone == "calm" and likeliest not in moves:
        state = (
            f"In {month(regime.date)} the financial system was most likely between calm and "
            f"stress, in the regime “{likeliest}”: the probability of stress was "
            f"{percent(regime.probability)}."
        )
    stress, calm = (counted(round(length), "month") for length in months.values())
    figures = [
        regime.figure(result.options.band),
        *(_move_figure(case, move) for case, move in moves.items()),
        KeyFigure("A spell of stress lasts", stress, f"One of calm, {calm}"),
    ]
    return Finding(facts, f"{state} {_effect_sentence(spec, moves)}", figures)


def doubts(result: Result) -> Iterator[Doubt]:
    spec = run_spec(result)
    if spec.stress_chain:
        yield doubt("variant", "caveat", f"Model {spec.variant}.", name=spec.variant)
        if spec.financial not in spec.switching_equations:
            sentence = "The financial equation does not switch, so stress means volatility."
            yield doubt("stress_is_volatility", "caveat", sentence)
    if _is_scaled(spec):
        sentence = "Shocks are of the size that they have when volatility is high."
        yield doubt("scaled_shocks", "caveat", sentence)
    yield from direction_doubts(result.variable_under("financial"))
    for row in result.summary.get("sparse_regimes", []):
        sentence = (
            f"The regime “{row['regime']}” is almost empty in "
            f"{row['probability_almost_empty']:.0%} of draws, so its figures are largely the "
            "prior's. Use fewer regimes, or a longer sample."
        )
        yield doubt("sparse_regime", "disqualifying", sentence, **row)
    if spec.stress_chain == "variances":
        sizes = result.table("shock_sizes")
        own = sizes[sizes["variable"] == spec.financial].groupby("variance_regime")["value"].first()
        if (largest := own.idxmax()) != "stress":
            sentence = (
                f"Stress here is the regime whose shocks are largest overall, but “{largest}” has "
                f"the larger financial shock ({number(own.max())} against {number(own['stress'])}) "
                "and may hold the financial crises. Read every regime's probability, or let the "
                "financial equation switch."
            )
            yield doubt("misnamed_regime", "disqualifying", sentence, shock_sizes=own.to_dict())
    if (share := result.summary["explosive_share"]) > 0.5:
        sentence = (
            f"In {share:.0%} of draws a regime is explosive if it lasts, so distrust responses "
            "beyond the first months. Tighten the lags' prior, or lengthen the sample."
        )
        yield doubt("explosive", "warning", sentence, share=share)
