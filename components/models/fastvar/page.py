"""The FASTVAR page."""

from dataclasses import replace

import pandas as pd

from components.charts.base import Chart
from components.charts.history import contribution_chart, history_chart
from components.charts.inclusion import inclusion_chart
from components.charts.regimes import factor_chart, shock_chart, volatility_chart
from components.charts.responses import case_figure, difference_chart, regime_looks
from components.widgets.page_definition import Content, ModelPage, Tab, charting, paragraph
from components.widgets.tabs import blocks, diagnostics, replay, sensitivity, thresholds
from components.widgets.view import View
from estimation.analysis.episodes import DEFAULT_CUTOFF
from estimation.fastvar.spec import ResponseOptions
from runs.findings.wording import standard_deviations
from runs.models.fastvar.finding import response_sentence


def _responses(view: View) -> tuple[pd.DataFrame, float, float]:
    """Give the responses, the shock and the cut-off. Simulate only what is not stored."""
    options, stored = view.options, ResponseOptions()
    cutoff = options.cutoff if options.split_at_cutoff else DEFAULT_CUTOFF
    wanted = ResponseOptions(
        shock=options.shock, cutoff=cutoff, horizon=max(options.horizon, stored.horizon)
    )
    answered = wanted == stored and "responses" in view.run.record["tables"]
    table = view.table("responses", **({} if answered else wanted.model_dump()))
    return view.chosen_variables(table[table["horizon"] <= options.horizon]), options.shock, cutoff


def _describe_shock(shock: float) -> str:
    kind = "stress" if shock >= 0 else "easing"
    return f"a financial {kind} shock of {standard_deviations(shock)}"


def _response_chart(view: View) -> Chart:
    (responses, shock, cutoff), style = _responses(view), view.style
    share = responses["share_of_draws"].iloc[0]
    left_out = f" {1 - share:.1%} of draws lack one regime and are left out." if share < 1 else ""
    return Chart(
        "What a financial shock does, in calm and in stress",
        f"Response to {_describe_shock(shock)}; posterior median and {style.band}% band",
        case_figure(responses, regime_looks(style, opening="Shock strikes in"), style),
        responses.assign(shock=shock, cutoff=cutoff),
        f"The shock has the same size in both regimes, and the regime may change after it. Stress "
        f"months have a weight above {cutoff:.0%}.{left_out}",
        response_sentence(view),
    )


def _difference_chart(view: View) -> Chart:
    responses, shock, cutoff = _responses(view)
    chart = difference_chart(responses, _describe_shock(shock), view.style)
    return replace(chart, table=chart.table.assign(shock=shock, cutoff=cutoff))


def _factor(view: View) -> Chart:
    anchor = view.variable_under("anchor").name
    return factor_chart(view.table("index"), view.summary["threshold"], anchor, view.style)


_REGIMES: Content = {"regime": blocks.regime, "episodes": blocks.EPISODES}
_FACTOR: Content = {"index": _factor, "inclusion": charting("inclusion", inclusion_chart)}
_RESPONSES: Content = {
    "response_finding": paragraph(response_sentence),
    "responses": _response_chart,
    "difference": _difference_chart,
}
_HISTORY: Content = {
    "history": charting("history", history_chart),
    "contribution": charting("contribution", contribution_chart),
    "shocks": charting("shocks", shock_chart),
    "volatility": charting("volatility", volatility_chart),
}
_SHOCK_OPTIONS = ("shock", "horizon", "variables", "split_at_cutoff", "band")

PAGE = ModelPage(
    tabs=(
        Tab("regimes", "Regimes", _REGIMES, ("cutoff", "band")),
        Tab("factor", "Factor", _FACTOR, ("band",)),
        Tab("responses", "Responses", _RESPONSES, _SHOCK_OPTIONS),
        Tab("history", "Decomposition", _HISTORY, ("variables", "band")),
        thresholds.TAB,
        replay.TAB_WITH_INCLUSION,
        sensitivity.TAB,
        diagnostics.TAB,
        blocks.DATA_TAB,
    ),
    briefed=("regime", "responses"),
    charted_variables=lambda run: [*run.record["spec"]["macro"], "stress_factor"],
)
