"""The FASTVAR page."""

from dataclasses import replace

import pandas as pd
from dash import html

from components.charts.base import Chart
from components.charts.history import contribution_chart, history_chart
from components.charts.inclusion import inclusion_chart
from components.charts.regimes import factor_chart, regime_chart, shock_chart, volatility_chart
from components.charts.responses import case_figure, difference_chart, regime_looks
from components.models.fastvar.finding import fastvar_doubts, fastvar_finding, response_sentence
from components.widgets.page_definition import ModelPage, Tab
from components.widgets.tabs import blocks, diagnostics, replay
from components.widgets.tabs import sensitivity as sweep
from components.widgets.tabs import thresholds as scoring
from components.widgets.view import View, ViewOptions
from estimation.analysis.episodes import DEFAULT_CUTOFF
from estimation.fastvar.spec import ResponseOptions
from estimation.settings import setting
from runs.findings.wording import standard_deviations
from runs.planning.scoring import ScoringOptions
from runs.studies.replay import ReplayOptions


class FastvarOptions(ViewOptions, ResponseOptions, ScoringOptions, ReplayOptions):
    split_at_cutoff: bool = setting(
        False,
        "Split months at my cut-off",
        "View",
        "Sort the months into calm and stress by the cut-off on the Regimes tab, not at 50%.",
    )


def _responses(view: View) -> tuple[pd.DataFrame, float, float]:
    """Simulated again only if the stored table cannot answer."""
    options, stored = view.options, ResponseOptions()
    cutoff = options.cutoff if options.split_at_cutoff else DEFAULT_CUTOFF
    wanted = ResponseOptions(
        shock=options.shock, cutoff=cutoff, horizon=max(options.horizon, stored.horizon)
    )
    answered = wanted == stored and "responses" in view.run.record["tables"]
    table = view.table("responses", **({} if answered else wanted.model_dump()))
    return view.chosen_variables(table[table["horizon"] <= options.horizon]), options.shock, cutoff


def _describe_shock(shock: float) -> str:
    return (
        f"a financial {'stress' if shock >= 0 else 'easing'} shock of {standard_deviations(shock)}"
    )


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


PAGE = ModelPage(
    model="fastvar",
    acronym="FASTVAR",
    question="Are we in a stress regime?",
    options=FastvarOptions,
    finding=fastvar_finding,
    doubts=fastvar_doubts,
    tabs=(
        Tab("regimes", "Regimes", ("regime", "episodes"), ("cutoff", "band")),
        Tab("factor", "Factor", ("index", "inclusion"), ("band",)),
        Tab(
            "responses",
            "Responses",
            ("response_finding", "responses", "difference"),
            ("shock", "horizon", "variables", "split_at_cutoff", "band"),
        ),
        Tab(
            "history",
            "Decomposition",
            ("history", "contribution", "shocks", "volatility"),
            ("variables", "band"),
        ),
        scoring.TAB,
        replay.PROBABILITY_TAB,
        sweep.TAB,
        diagnostics.TAB,
        Tab("data", "Data", ("provenance",)),
    ),
    charts={
        "regime": lambda view: regime_chart(view.table("regime"), view.options.cutoff, view.style),
        "index": lambda view: factor_chart(
            view.table("index"),
            view.summary["threshold"],
            view.run.variables[view.run.record["spec"]["anchor"]].name,
            view.style,
        ),
        "inclusion": lambda view: inclusion_chart(view.table("inclusion"), view.style),
        "responses": _response_chart,
        "difference": _difference_chart,
        "history": lambda view: history_chart(
            view.chosen_variables(view.table("history")), view.style
        ),
        "contribution": lambda view: contribution_chart(
            view.chosen_variables(view.table("contribution")), view.style
        ),
        "shocks": lambda view: shock_chart(view.table("shocks"), view.style),
        "volatility": lambda view: volatility_chart(
            view.chosen_variables(view.table("volatility")), view.style
        ),
        **scoring.CHARTS,
        **diagnostics.CHARTS,
        **replay.PROBABILITY_CHARTS,
        **sweep.CHARTS,
    },
    blocks={
        "response_finding": lambda view: html.P(response_sentence(view), className="support"),
        "episodes": blocks.episode_block,
        **scoring.BLOCKS,
        **diagnostics.BLOCKS,
        **replay.BLOCKS,
        **sweep.BLOCKS,
        "provenance": blocks.provenance_block,
    },
    charted_variables=lambda run: [*run.record["spec"]["macro"], "stress_factor"],
)
