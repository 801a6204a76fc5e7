"""The Sensitivity tab: how far the finding moves with a prior."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

import pandas as pd
from dash import get_relative_path, html

from components.charts.base import Chart
from components.charts.grid import Panel, figure, panel_title
from components.charts.marks import banded_line
from components.widgets.page_definition import Tab
from components.widgets.parts import simple_table
from components.widgets.tabs.measures import SHARE, measures
from components.widgets.tabs.progress import study_card
from components.widgets.view import View
from estimation.errors import NothingYetError
from runs.findings.wording import counted, in_sentence, listed, number, percent, plotly_text
from runs.storage.home import Home
from runs.studies.sensitivity import sweep_study
from runs.studies.study import Study

TAB = Tab("sweep", "Sensitivity", ("sweep_status", "sweep"), ("sweep", "sweep_values", "band"))


def study(view: View) -> Study:
    return sweep_study(Home.from_environment(), view.run, view.options)[1]


def _table(view: View, found: Study) -> pd.DataFrame:
    tables = [
        measures(replace(view, run=run)).assign(
            setting=key, setting_value=value, converged=run.record["converged"], run=run.id
        )
        for changes, run in found.finished
        for key, value in changes.items()
    ]
    if len(tables) < 2:
        raise NothingYetError
    return pd.concat(tables, ignore_index=True)


def _size(value: float, unit: str) -> str:
    return percent(value, short=True) if unit == SHARE else number(value)


def sweep_sentence(view: View, table: pd.DataFrame) -> str:
    """A move counts if it leaves the band that this run gives the same figure."""
    own, (lower, upper) = measures(view).set_index("measure"), view.style.band_columns
    moved, steady = [], []
    for name, rows in table.groupby("measure", sort=False):
        unit, low, high = rows["unit"].iloc[0], rows["value"].min(), rows["value"].max()
        words = f"the {in_sentence(str(name))}"
        if _size(low, unit) == _size(high, unit):
            steady.append(f"{words} stays at {_size(low, unit)}")
            continue
        span = f"{words} runs from {_size(low, unit)} to {_size(high, unit)}"
        band = own.reindex([name]).iloc[0]
        if band[lower] < band[upper]:
            inside = band[lower] <= low and high <= band[upper]
            span += f" ({'within' if inside else 'beyond'} this run's band)"
        moved.append(span)
    text = f"Across {table['run'].nunique()} values, {listed([*moved, *steady])}."
    for unit in table.loc[table["measure"].str.startswith("Response"), "unit"].head(1):
        text += f" Responses are of {in_sentence(unit)}."
    if unsure := table.loc[~table["converged"], "run"].nunique():
        text += f" Provisional, as {counted(unsure, 'run')} did not converge."
    return text


def _listing(view: View, table: pd.DataFrame) -> Any:
    names, rows = list(table["measure"].unique()), []
    for run_id, part in table.groupby("run", sort=False):
        value, by_name = f"{part['setting_value'].iloc[0]:g}", part.set_index("measure")
        query = urlencode({"run": view.run.id, "compare": run_id})
        link = html.A("Overlay", href=get_relative_path(f"/{view.run.record['model']}?{query}"))
        sizes = [
            _size(by_name["value"][name], by_name["unit"][name]) if name in by_name.index else "–"
            for name in names
        ]
        converged = "Yes" if part["converged"].all() else "No"
        rows.append((value, *sizes, converged, "This run" if run_id == view.run.id else link))
    return html.Div(
        simple_table(("Value", *names, "Converged", "Charts"), rows), className="wrapped-heads"
    )


def _status(view: View) -> Any:
    about, found = sweep_study(Home.from_environment(), view.run, view.options)
    values = [f"{one.changes[about.key]:g}" for one in found.members]
    content: list[Any] = []
    if len(found.finished) > 1:
        table = _table(view, found)
        content = [html.P(sweep_sentence(view, table), className="support"), _listing(view, table)]
    subtitle = f"This run again, with “{about.label}” at {listed(values)}"
    return study_card(found, "run", "How far does the finding move?", subtitle, *content)


def _chart(view: View) -> Chart:
    (about, found), style = sweep_study(Home.from_environment(), view.run, view.options), view.style
    table, panels = _table(view, found), []
    values = list(table["setting_value"].unique())
    across = {
        "tickvals": list(range(len(values))),
        "ticktext": [f"{value:g}" for value in values],
        "range": [-0.3, len(values) - 0.7],
        "title": {"text": plotly_text(about.label)},
    }
    for name, rows in table.groupby("measure", sort=False):
        unit, share = rows["unit"].iloc[0], rows["unit"].iloc[0] == SHARE
        placed = rows.assign(place=rows["setting_value"].map(values.index))
        look: dict[str, Any] = {"mode": "lines+markers", "shown_as": ".0%" if share else ".2f"}
        traces = banded_line(placed, "place", "Estimate", style.palette.ink, style, **look)
        y = {"range": [-0.03, 1.03], "tickformat": ".0%"} if share else {"rangemode": "tozero"}
        title = panel_title(str(name), "percent" if share else plotly_text(unit), style)
        panels.append(Panel([t | {"showlegend": False} for t in traces], title, dict(across), y))
    return Chart(
        "The finding at each value",
        f"Estimates with their {style.band}% bands, as “{about.label}” changes",
        figure(panels, style, 150, columns=2, legend_rows=0),
        table,
        finding=sweep_sentence(view, table),
    )


CHARTS = {"sweep": _chart}
BLOCKS = {"sweep_status": _status}
