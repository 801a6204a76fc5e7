"""The page of the weekly financial conditions index."""

from typing import Any, Literal

import pandas as pd
from pydantic import field_validator

from components import blocks, diagnostics, scoring
from components.charts import conditions, drivers
from components.charts.base import Chart
from components.page_definition import ModelPage, Tab
from components.pages.fci_finding import fci_finding, index_thresholds, last_contributions
from components.view import View, ViewOptions
from components.widgets import card, simple_table
from components.wording import number
from estimation.settings import setting
from runs.scoring import ScoringOptions


class FciOptions(ViewOptions, ScoringOptions):
    years: Literal["1", "5", "20", "all"] = setting(
        "all",
        "Years shown",
        "View",
        "Counted back from the sample's end.",
        choices={"1": "1", "5": "5", "20": "20", "all": "All"},
    )
    weeks: Literal["0", "1", "4", "13"] = setting(
        "4",
        "Explain",
        "View",
        "The index's last level, or its change over so many weeks.",
        choices={"0": "Level", "1": "1 week", "4": "4 weeks", "13": "13 weeks"},
    )

    @field_validator("years", "weeks", mode="before")
    @classmethod
    def _as_text(cls, value: object) -> str:
        return str(value)


def _recent(view: View, name: str) -> pd.DataFrame:
    table = view.table(name)
    if view.options.years == "all":
        return table
    since = pd.Timestamp(view.summary["date"]) - pd.DateOffset(years=int(view.options.years))
    return table.loc[table["date"].ge(since)]


def _movers(view: View) -> Chart:
    weeks = int(view.options.weeks)
    return drivers.mover_chart(
        last_contributions(view, weeks), weeks, view.summary["date"], view.style
    )


def _states(view: View) -> Any:
    rows = [
        (
            row["regime"].capitalize(),
            number(row["mean_index"]),
            number(row["shock_sd"], 3),
            f"{row['duration']:,.0f} weeks" if row["duration"] < 5000 else "No end seen",
            f"{row['share']:.0%}",
        )
        for row in view.table("states").to_dict("records")[::-1]
    ]
    columns = ("State", "Average index", "Weekly shock", "Expected to last", "Share of weeks")
    return card(
        "The three states", "Index and shocks in standard deviations", simple_table(columns, rows)
    )


PAGE = ModelPage(
    model="fci",
    acronym="Weekly FCI",
    question="How tight are financial conditions?",
    options=FciOptions,
    finding=fci_finding,
    tabs=(
        Tab("index", "Index", ("index",), ("years", "band")),
        Tab("drivers", "Drivers", ("changes", "history", "readings"), ("weeks", "years")),
        Tab("states", "States", ("regime", "states"), ("years", "band")),
        scoring.TAB,
        Tab("model", "Model", ("loadings", "objective", "parameters")),
        Tab("data", "Data", ("availability", "provenance")),
    ),
    charts={
        "index": lambda view: conditions.index_chart(
            _recent(view, "index"), index_thresholds(view), view.style
        ),
        "changes": _movers,
        "history": lambda view: drivers.category_chart(_recent(view, "history"), view.style),
        "readings": lambda view: drivers.heat_chart(
            _recent(view, "readings"), view.table("loadings"), view.style
        ),
        "regime": lambda view: conditions.state_chart(_recent(view, "regime"), view.style),
        **scoring.CHARTS,
        "loadings": lambda view: drivers.loading_chart(view.table("loadings"), view.style),
        "objective": lambda view: conditions.objective_chart(view.table("objective"), view.style),
        "availability": lambda view: drivers.availability_chart(view.table("loadings"), view.style),
    },
    blocks={
        "states": _states,
        **scoring.BLOCKS,
        "parameters": diagnostics.parameter_block,
        "provenance": blocks.provenance_block,
    },
)
