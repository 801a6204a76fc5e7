"""The FASTVAR page."""

import pandas as pd
from dash import html

from components import blocks, scoring
from components.charts.diagnostics import prior_posterior_chart, trace_chart
from components.charts.history import contribution_chart, history_chart
from components.charts.inclusion import inclusion_chart
from components.charts.regimes import factor_chart, regime_chart, shock_chart, volatility_chart
from components.charts.responses import difference_chart, response_chart
from components.page_definition import ModelPage, Tab
from components.pages.fastvar_finding import fastvar_finding, response_sentence
from components.view import View, ViewOptions
from estimation.episodes import DEFAULT_CUTOFF
from estimation.fastvar.spec import ResponseOptions
from estimation.settings import setting
from runs.scoring import ScoringOptions


class FastvarOptions(ViewOptions, ResponseOptions, ScoringOptions):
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


def _labels(view: View) -> dict[str, str]:
    parameters = view.table("parameters")
    return dict(zip(parameters["name"], parameters["label"], strict=True))


PAGE = ModelPage(
    model="fastvar",
    acronym="FASTVAR",
    question="Are we in a stress regime?",
    options=FastvarOptions,
    finding=fastvar_finding,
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
        Tab("diagnostics", "Diagnostics", ("convergence", "traces", "densities", "parameters")),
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
        "responses": lambda view: response_chart(*_responses(view), view.style),
        "difference": lambda view: difference_chart(*_responses(view), view.style),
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
        "traces": lambda view: trace_chart(view.table("traces"), _labels(view), view.style),
        "densities": lambda view: prior_posterior_chart(
            view.table("densities"), _labels(view), view.style
        ),
    },
    blocks={
        "response_finding": lambda view: html.P(response_sentence(view), className="support"),
        "episodes": blocks.episode_block,
        **scoring.BLOCKS,
        "convergence": blocks.convergence_block,
        "parameters": blocks.parameter_block,
        "provenance": blocks.provenance_block,
    },
    charted_variables=lambda run: [*run.record["spec"]["macro"], "stress_factor"],
)
