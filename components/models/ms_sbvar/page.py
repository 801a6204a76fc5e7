"""The MS-SBVAR page."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, TypeVar

from dash import html

from components.charts.base import Chart
from components.charts.history import contribution_chart
from components.charts.regimes import chain_chart, regime_chart, shock_chart
from components.models.ms_sbvar import charts, tables
from components.models.ms_sbvar.comparison import comparison_block
from components.models.ms_sbvar.finding import (
    counterfactual_sentence,
    ms_sbvar_doubts,
    ms_sbvar_finding,
    response_sentence,
)
from components.widgets.page_definition import ModelPage, Tab
from components.widgets.parts import notice
from components.widgets.tabs import blocks, diagnostics
from components.widgets.tabs import sensitivity as sweep
from components.widgets.tabs import thresholds as scoring
from components.widgets.view import View, ViewOptions
from estimation.errors import NotApplicableError
from estimation.ms_sbvar.spec import HORIZON, CounterfactualOptions
from estimation.settings import setting
from estimation.spec import CutoffOptions
from runs.planning.scoring import ScoringOptions

Shown = TypeVar("Shown")


class MsSbvarOptions(ViewOptions, CounterfactualOptions, CutoffOptions, ScoringOptions):
    shock_size: Literal["own", "equal"] = setting(
        "own",
        "Shock",
        "View",
        "Each regime's own standard deviation, or the stress regime's in both.",
        choices={"own": "Each regime's own", "equal": "Equal"},
    )
    afterwards: Literal["held", "switching"] = setting(
        "held",
        "Afterwards the regime",
        "View",
        "Stays as it was when the shock struck, or follows its chain.",
        choices={"held": "Stays", "switching": "May switch"},
    )
    horizon: int = setting(
        48, "Horizon, in months", "View", "Months after the shock.", bounds=(1, HORIZON)
    )
    measure: Literal["growth", "level"] = setting(
        "growth",
        "Logged series as",
        "View",
        "The change on a year earlier, or the level.",
        choices={"growth": "Growth", "level": "Level"},
    )


def _needing_regimes(
    parts: Mapping[str, Callable[[View], Shown]],
) -> dict[str, Callable[[View], Shown]]:
    def guarded(part: Callable[[View], Shown]) -> Callable[[View], Shown]:
        def show(view: View) -> Shown:
            if "regime" not in view.run.record["tables"]:
                raise NotApplicableError(
                    "The constant model has no regimes. For these results, choose two or more "
                    "under Model and estimate again."
                )
            return part(view)

        return show

    return {key: guarded(part) for key, part in parts.items()}


def _regime(view: View) -> Chart:
    subtitle = (
        f"Posterior probability of the stress regime, percent, with the {view.style.band}% band "
        "that uncertain parameters give it"
    )
    return regime_chart(view.table("regime"), view.options.cutoff, view.style, subtitle)


def _shocks(view: View) -> Chart:
    about = view.run.variables[view.run.record["spec"]["financial"]]
    subtitle = f"{about.name}: each month's surprise, {about.change_unit}; posterior median"
    return shock_chart(view.table("shocks"), view.style, subtitle, "size")


def _policy(view: View) -> Any:
    block = scoring.policy_block(view)
    if view.style.region == "us" or view.options.chronology != ScoringOptions().chronology:
        return block
    advice = "These are the United States' crises. Press Edit to list the euro area's own."
    return html.Div([notice("warning", advice), block], className="stack")


PAGE = ModelPage(
    model="ms-sbvar",
    acronym="MS-SBVAR",
    question="What would a financial shock do?",
    options=MsSbvarOptions,
    finding=ms_sbvar_finding,
    doubts=ms_sbvar_doubts,
    tabs=(
        Tab(
            "regimes",
            "Regimes",
            ("regime", "probabilities", "durations", "episodes"),
            ("cutoff", "band"),
        ),
        Tab(
            "responses",
            "Responses",
            ("response_finding", "responses", "difference"),
            ("shock_size", "afterwards", "horizon", "variables", "band"),
        ),
        Tab(
            "shocks",
            "Shocks",
            ("shocks", "shock_sizes", "variance", "contemporaneous"),
            ("horizon", "variables", "band"),
        ),
        Tab("history", "History", ("history", "contribution"), ("variables", "band")),
        Tab(
            "counterfactual",
            "What if",
            ("counterfactual_finding", "counterfactual"),
            ("scenario", "window_start", "window_end", "measure", "variables", "band"),
        ),
        Tab("models", "Models", ("comparison",)),
        scoring.TAB,
        sweep.TAB,
        diagnostics.TAB,
        Tab("data", "Data", ("provenance",)),
    ),
    charts={
        **_needing_regimes(
            {
                "regime": _regime,
                "probabilities": lambda view: chain_chart(view.table("probabilities"), view.style),
                "difference": charts.difference,
                **scoring.CHARTS,
            }
        ),
        "responses": charts.responses,
        "shocks": _shocks,
        "variance": charts.variance,
        "history": charts.history,
        "contribution": lambda view: contribution_chart(
            view.chosen_variables(view.table("contribution")), view.style
        ),
        "counterfactual": charts.counterfactual,
        **diagnostics.CHARTS,
        **sweep.CHARTS,
    },
    blocks={
        **_needing_regimes(
            {
                "durations": tables.duration_block,
                "episodes": blocks.episode_block,
                **scoring.BLOCKS,
                "policy": _policy,
            }
        ),
        "response_finding": lambda view: html.P(response_sentence(view), className="support"),
        "shock_sizes": tables.shock_size_block,
        "contemporaneous": tables.contemporaneous_block,
        "counterfactual_finding": lambda view: html.P(
            counterfactual_sentence(view), className="support"
        ),
        "comparison": comparison_block,
        **diagnostics.BLOCKS,
        **sweep.BLOCKS,
        "provenance": blocks.provenance_block,
    },
    charted_variables=lambda run: run.record["spec"]["variables"],
)
