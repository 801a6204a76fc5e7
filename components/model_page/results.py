"""The main area: the finding, and the charts of the open tab."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import dash_mantine_components as dmc
import pandas as pd
from dash import dcc, html

from components.cache import cached_table, remembered
from components.charts.base import Chart
from components.findings import convergence_warning
from components.page_definition import ModelPage, Tab
from components.view import View, source_line
from components.widgets import (
    GRAPH_CONFIG,
    attributes,
    card,
    icon,
    key_figures,
    notice,
    quiet_button,
)
from components.wording import month
from estimation.errors import InputError, NotApplicableError
from runs.home import Home
from runs.store import StoredRun

FORMATS = {"png": "PNG picture", "svg": "SVG drawing", "csv": "CSV data"}
_MONTHS_UNTIL_OLD = 3


def make_view(
    page: ModelPage, run: StoredRun, options: Mapping[str, Any], screen: Mapping[str, Any]
) -> View:
    """Variables chosen for another run may not be in this one."""
    offered = page.charted_variables(run)
    kept = [key for key in options.get("variables") or () if key in offered]
    theme = "dark" if screen.get("theme") == "dark" else "light"
    columns = min(max(int(screen.get("columns", 3)), 1), 3)
    return View(
        run, page.options.parse({**options, "variables": kept}), theme, columns, cached_table
    )


def variable_options(page: ModelPage, run: StoredRun | None) -> list[dict[str, str]]:
    keys = page.charted_variables(run) if run else ()
    return [{"value": key, "label": run.variables[key].name} for key in keys if run]


def chart_of(page: ModelPage, view: View, key: str) -> Chart:
    options = view.options.model_dump(mode="json")
    chronology = Home.from_environment().chronologies.all().get(options.get("chronology"))
    what = ["chart", key, options, repr(chronology), view.theme, view.columns]
    return remembered(view.run, what, lambda: page.charts[key](view))


def _data_caveats(run: StoredRun) -> list[str]:
    record, caveats = run.record, []
    newest = max(one["last_date"] for one in record["inputs"])
    if any(one["bundled"] for one in record["inputs"]):
        share = "All" if all(one["bundled"] for one in record["inputs"]) else "Some"
        caveats.append(f"{share} series come from the bundled snapshot.")
    old = pd.Timestamp(newest) + pd.DateOffset(months=_MONTHS_UNTIL_OLD) < pd.Timestamp(
        date.today()
    )
    # A sample that ends years before the data do was not meant to be current.
    if old and pd.Timestamp(record["spec"]["end"]) + pd.DateOffset(years=5) > pd.Timestamp(newest):
        caveats.append(
            f"None goes beyond {month(newest)}."
            if caveats
            else f"No series goes beyond {month(newest)}."
        )
    return caveats


def headline(page: ModelPage, view: View) -> list[Any]:
    finding, record = page.finding(view), view.run.record
    warning = None
    if not record["converged"]:
        warning = notice(
            "warning",
            f"{convergence_warning(record)} Treat its figures as provisional.",
            action=quiet_button("Run longer", {"action": "run-longer"}),
        )
    remarks = " ".join([*finding.caveats, *_data_caveats(view.run)])
    notes: Any = html.P(remarks)
    if record["notes"]:
        toggle = html.Span(f"Notes on the data ({len(record['notes'])})", className="toggle")
        items = html.Ul([html.Li(note) for note in record["notes"]], className="notes")
        notes = html.Details([html.Summary([f"{remarks} ", toggle]), items])
    return [
        html.P(finding.sentence, className="finding", id="finding"),
        warning,
        *(notice("warning", text) for text in finding.warnings),
        html.Dl(key_figures(finding.figures), className="key-figures"),
        html.Div(notes, className="remarks"),
    ]


def _export_menu(key: str, title: str) -> dmc.Menu:
    as_button = {"component": "button", "className": "export", "aria-label": f"Export {title}"}
    target = dmc.MenuTarget(html.Span([icon("download"), "Export"]), boxWrapperProps=as_button)
    items = [
        dmc.MenuItem(label, id={"export": key, "format": suffix})
        for suffix, label in FORMATS.items()
    ]
    return dmc.Menu([target, dmc.MenuDropdown(items)], position="bottom-end")


def _chart_card(page: ModelPage, view: View, key: str) -> Any:
    chart = chart_of(page, view, key)
    # Keeps the analyst's zoom while they move a slider, until the chart's own extent changes.
    extent = view.run.id, chart.figure["layout"]["xaxis"].get("range"), chart.subtitle
    figure = chart.figure | {"layout": chart.figure["layout"] | {"uirevision": str(extent)}}
    graph = dcc.Graph(
        id={"graph": key},
        figure=figure,
        config=GRAPH_CONFIG,
        responsive=True,
        style={"height": chart.height},
    )
    return card(
        chart.title,
        chart.subtitle,
        html.Div(graph, role="img", **attributes(aria_label=f"{chart.title}. {chart.subtitle}")),
        html.Footer([html.P(chart.note) if chart.note else None, html.P(source_line(view.run))]),
        action=_export_menu(key, chart.title),
        **attributes(data_chart=key),
    )


def tab_content(page: ModelPage, view: View, tab: Tab) -> list[Any]:
    """A chart that cannot be drawn explains itself, once, and leaves the others standing."""
    content, faults = [], set()
    for key in tab.content:
        try:
            content.append(
                page.blocks[key](view) if key in page.blocks else _chart_card(page, view, key)
            )
        except InputError as error:
            if str(error) not in faults:
                content.append(
                    notice(
                        "info" if isinstance(error, NotApplicableError) else "warning", str(error)
                    )
                )
            faults.add(str(error))
    return content


def placeholder() -> Any:
    return html.Div(
        [icon("empty"), html.P("The finding and its charts will appear here.")], className="empty"
    )
