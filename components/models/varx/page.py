"""The nonlinear VARX page."""

from dash import html

from components.models.varx import charts, tables
from components.models.varx.finding import latest_shock_sentence, varx_finding
from components.widgets.page_definition import ModelPage, Tab
from components.widgets.tabs import blocks
from components.widgets.tabs import sensitivity as sweep
from components.widgets.view import ViewOptions
from estimation.settings import setting
from estimation.varx.spec import HORIZON, SizeOptions


class VarxOptions(ViewOptions, SizeOptions):
    horizon: int = setting(
        HORIZON, "Horizon, in months", "View", "Months after the shock.", bounds=(1, HORIZON)
    )
    mirror: bool = setting(
        True,
        "Mirror the good shock",
        "View",
        "Turn its sign, so that the lines coincide where the response is symmetric.",
    )


PAGE = ModelPage(
    model="varx",
    acronym="Nonlinear VARX",
    question="Do big bad shocks hit harder?",
    options=VarxOptions,
    finding=varx_finding,
    tabs=(
        Tab(
            "responses",
            "Good and bad",
            ("responses",),
            ("size", "horizon", "variables", "mirror", "band"),
        ),
        Tab("terms", "Terms", ("tests", "linear", "nonlinear"), ("horizon", "variables", "band")),
        Tab("state", "State", ("state",), ("size", "horizon", "variables", "band")),
        Tab("shocks", "Shocks", ("latest", "shocks", "squares", "largest")),
        Tab("history", "History", ("history", "variance", "shares"), ("variables",)),
        sweep.TAB,
        Tab("diagnostics", "Diagnostics", ("bootstrap", "parameters")),
        Tab("data", "Data", ("provenance",)),
    ),
    charts={
        "responses": charts.good_and_bad,
        "linear": charts.linear,
        "nonlinear": charts.nonlinear,
        "state": charts.by_state,
        "shocks": charts.shocks,
        "squares": charts.squares,
        "history": charts.history,
        "variance": charts.variance,
        **sweep.CHARTS,
    },
    blocks={
        "tests": tables.tests_block,
        "latest": lambda view: html.P(latest_shock_sentence(view), className="support"),
        "largest": tables.largest_block,
        "shares": tables.variance_block,
        "bootstrap": tables.bootstrap_block,
        "parameters": tables.coefficient_block,
        **sweep.BLOCKS,
        "provenance": blocks.provenance_block,
    },
    charted_variables=charts.modelled_variables,
)
