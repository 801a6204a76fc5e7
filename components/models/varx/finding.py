"""The nonlinear VARX's finding. Every clause is computed from the run, and hedged as needed."""

import pandas as pd

from components.models.varx.charts import modelled_variables, run_spec, sized_responses
from components.widgets.view import View
from estimation.varx.responses import shock_case
from runs.findings.finding import Finding, KeyFigure, direction_warnings
from runs.findings.wording import amount, in_sentence, month, number, ordinal, standard_deviations

_CLEAR_EVIDENCE = 0.95  # of the replications, which is a two-sided test at 10%
_A_YEAR = 12
_EXPLOSIVE_ROOT = 1.01


def _a_year_on(view: View) -> tuple[pd.Series, pd.Series]:
    """The first variable's responses to the bad shock and to the good one."""
    table, shocked = sized_responses(view), run_spec(view).shocked
    first = next((key for key in modelled_variables(view.run) if key != shocked), shocked)
    rows = table.loc[table["variable"].eq(first) & table["horizon"].eq(_A_YEAR)]
    bad, good = (
        rows[rows["case"] == shock_case(sign * view.options.size)].iloc[0] for sign in (1, -1)
    )
    return bad, good


def _sentence(view: View) -> str:
    (bad, good), spec = _a_year_on(view), run_spec(view)
    about, stronger = view.run.variables[bad["variable"]], bad["probability_bad_stronger"]
    when = f" when {in_sentence(view.run.variables[spec.state].name)} is low" if spec.state else ""
    verdict = "The data do not clearly tell them apart in strength."
    if not (spec.square or spec.absolute):
        verdict = "This model makes them mirror images."
    elif max(stronger, 1 - stronger) >= _CLEAR_EVIDENCE:
        verdict = f"The {'bad' if stronger > 0.5 else 'good'} shock is clearly the stronger."
    return (
        f"A year after a bad financial shock of {standard_deviations(view.options.size)}"
        f"{when}, {in_sentence(about.name)} has moved by "
        f"{amount(bad['value'], about.change_unit, True)}, and after a good one by "
        f"{amount(good['value'], about.change_unit, True)}. {verdict}"
    )


def _rank(view: View) -> str:
    summary = view.summary
    place = "" if summary["latest_rank"] == 1 else f"{ordinal(summary['latest_rank'])} "
    kind = "bad" if summary["latest_shock"] > 0 else "good"
    return f"{place}largest of {summary['shocks_of_that_sign']} {kind} shocks"


def latest_shock_sentence(view: View) -> str:
    summary = view.summary
    return (
        f"The latest shock, in {month(summary['date'])}, was of "
        f"{standard_deviations(round(summary['latest_shock'], 2))}: the {_rank(view)} since "
        f"{month(view.table('shocks')['date'].iloc[0])}."
        + " That month is in the pandemic window, so its shock is less sure."
        * (not view.table("shocks")["used"].iloc[-1])
    )


def _key_figures(view: View) -> list[KeyFigure]:
    summary, style, figures = view.summary, view.style, []
    for kind, tone, row in zip(("bad", "good"), ("stress", "calm"), _a_year_on(view), strict=True):
        about = view.run.variables[row["variable"]]
        unit = "%" * (about.change_unit == "percent")
        band = "\u00a0to\u00a0".join(
            number(row[column], signed=True) for column in style.band_columns
        )
        value = number(row["value"], signed=True) + unit if abs(row["value"]) < 1e6 else "Explosive"
        figures.append(
            KeyFigure(f"{about.name}, {kind} shock", value, f"{style.band}% band: {band}", tone)
        )
    return [
        *figures,
        KeyFigure(
            f"Latest shock, {month(summary['date'])}",
            f"{number(summary['latest_shock'], 1, True)} s.d.",
            _rank(view).removesuffix(" shocks").capitalize() + " ones",
        ),
        KeyFigure(
            "Largest shock",
            f"{number(summary['largest_shock'], 1, True)} s.d.",
            month(summary["largest_shock_date"]),
        ),
    ]


def varx_finding(view: View) -> Finding:
    summary, spec, caveats, warnings = view.summary, run_spec(view), [], list[str]()
    warnings += direction_warnings(view.run.variables[spec.shocked])
    sizes = dict(zip(("good", "bad"), map(abs, summary["range_used"]), strict=True))
    if beyond := [kind for kind, largest in sizes.items() if view.options.size > largest]:
        caveats.append(
            f"No {' or '.join(beyond)} shock in the regressions was this large, so that is "
            "an extrapolation."
        )
    if any(not row["lower"] <= row["value"] <= row["upper"] for row in _a_year_on(view)):
        caveats.append(
            "An estimate lies outside its band: in a sample this short, the bootstrap repeats the "
            "bias of least squares."
        )
    variables = modelled_variables(view.run)
    fast = variables[variables.index(spec.shocked) + 1 :]
    if spec.terms and len(fast) == 1 and spec.restrict_slow and not spec.nonlinear_lags:
        name = in_sentence(view.run.variables[fast[0]].name)
        caveats.append(
            f"The nonlinear terms enter only through {name}, which leaves little room for "
            "asymmetry."
        )
    if summary["explosive_replications"]:
        caveats.append(
            f"Explosive replications stay in the bands ({summary['explosive_replications']:,} of "
            f"{spec.replications:,})."
        )
    if summary["largest_root"] > _EXPLOSIVE_ROOT:
        warnings.append(
            f"The estimate is explosive (its largest root is {summary['largest_root']:.3f}), so "
            "distrust the later horizons and the bands. Use fewer lags, or a longer sample."
        )
    return Finding(_sentence(view), _key_figures(view), caveats, warnings)
