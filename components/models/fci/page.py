"""The page of the weekly financial conditions index."""

from dataclasses import replace
from typing import Any, Literal

import pandas as pd
from pydantic import field_validator

from components.charts import conditions, drivers
from components.charts.base import Chart
from components.charts.news import news_chart, news_sentence
from components.models.fci.finding import (
    fci_doubts,
    fci_finding,
    index_thresholds,
    last_contributions,
)
from components.widgets.page_definition import ModelPage, Tab
from components.widgets.parts import card, simple_table
from components.widgets.tabs import blocks, diagnostics, replay
from components.widgets.tabs import sensitivity as sweep
from components.widgets.tabs import thresholds as scoring
from components.widgets.view import View, ViewOptions
from estimation.errors import NothingYetError
from estimation.settings import setting
from runs.findings.wording import number
from runs.planning.scoring import ScoringOptions
from runs.planning.tables import sibling
from runs.studies.replay import ReplayOptions


class FciOptions(ViewOptions, ScoringOptions, ReplayOptions):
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


def changes_since(view: View, earlier_id: str) -> Chart:
    earlier = replace(view, run=sibling(view.run, earlier_id))
    news = view.table("news", since=earlier_id)
    sentence = news_sentence(news, earlier.table("index").iloc[-1], view.table("index").iloc[-1])
    style = replace(view.style, variables=earlier.run.variables | view.run.variables)
    return news_chart(news, sentence, style)


def _news(view: View) -> Chart:
    if view.options.compare in (None, view.run.id):
        raise NothingYetError
    earlier, later = sorted(
        (view.run, sibling(view.run, view.options.compare)),
        key=lambda run: (
            run.record["spec"]["end"],
            run.record["spec"]["as_of"] or run.record["created"],
            run.id == view.run.id,
        ),
    )
    return changes_since(replace(view, run=later), earlier.id)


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
    doubts=fci_doubts,
    tabs=(
        Tab("index", "Index", ("index",), ("years", "band")),
        Tab("drivers", "Drivers", ("news", "changes", "history", "readings"), ("weeks", "years")),
        Tab("states", "States", ("regime", "states"), ("years", "band")),
        scoring.TAB,
        replay.INDEX_TAB,
        sweep.TAB,
        Tab("model", "Model", ("loadings", "objective", "parameters")),
        Tab("data", "Data", ("availability", "provenance")),
    ),
    charts={
        "index": lambda view: conditions.index_chart(
            _recent(view, "index"), index_thresholds(view), view.style
        ),
        "news": _news,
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
        **replay.INDEX_CHARTS,
        **sweep.CHARTS,
    },
    blocks={
        "states": _states,
        **scoring.BLOCKS,
        "parameters": diagnostics.parameter_block,
        **replay.BLOCKS,
        **sweep.BLOCKS,
        "provenance": blocks.provenance_block,
    },
)
