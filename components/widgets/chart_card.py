"""A chart in its card, and what its export menu does."""

from collections.abc import Callable, Mapping
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, dcc, get_relative_path, html, set_props

from components.charts.base import Chart
from components.reports.content import Exhibit
from components.reports.single_chart import COLUMNS, as_on_screen, download
from components.widgets.callbacks import in_browser, toast
from components.widgets.parts import GRAPH_CONFIG, attributes, card, icon
from data_sources.errors import DataError
from estimation.errors import InputError
from runs.findings.wording import counted
from runs.storage.home import Home

_PICTURES = ("png", "svg", "pdf")


def _export_menu(key: str, title: str) -> dmc.Menu:
    def item(label: str, suffix: str, size: str = "slide") -> dmc.MenuItem:
        return dmc.MenuItem(label, id={"export": key, "format": suffix, "size": size})

    as_button = {"component": "button", "className": "export", "aria-label": f"Export {title}"}
    target = dmc.MenuTarget(html.Span([icon("download"), "Export"]), boxWrapperProps=as_button)
    items = [item("Add to the briefing", "briefing"), item("CSV data", "csv")]
    for size in COLUMNS:
        pictures = (item(f"{suffix.upper()} for a {size}", suffix, size) for suffix in _PICTURES)
        items += [dmc.MenuDivider(), *pictures]
    return dmc.Menu([target, dmc.MenuDropdown(items)], position="bottom-end")


def graph(figure: Mapping[str, Any], label: str, **more: Any) -> html.Div:
    height = {"height": figure["layout"]["height"]}
    drawn = dcc.Graph(figure=figure, config=GRAPH_CONFIG, responsive=True, style=height, **more)
    return html.Div(drawn, role="img", **attributes(aria_label=label))


def chart_card(key: str, chart: Chart, source: str) -> Any:
    # Keeps the analyst's zoom while they move a slider, until the chart's own extent changes.
    extent = source, chart.figure["layout"]["xaxis"].get("range"), chart.subtitle
    figure = chart.figure | {"layout": chart.figure["layout"] | {"uirevision": str(extent)}}
    return card(
        chart.title,
        chart.subtitle,
        graph(figure, f"{chart.title}. {chart.subtitle}", id={"graph": key}),
        html.Footer([html.P(chart.note) if chart.note else None, html.P(source)]),
        action=_export_menu(key, chart.title),
        **attributes(data_chart=key),
    )


def _add_to_briefing(exhibit: Exhibit, key: str | None) -> None:
    store = Home.from_environment().briefings
    key = key if key and store.get(key) else store.create()
    store.add(key, exhibit.as_data())
    draft = store.get(key) or {}
    set_props("briefing", {"data": key})
    link = html.A("Open it", href=get_relative_path(f"/briefings?briefing={key}"))
    toast(
        [f"Added to “{draft['title']}”, which has {counted(len(draft['items']), 'chart')}. ", link]
    )


def deliver(
    request: Mapping[str, Any],
    stem: str,
    exhibit: Callable[[str, int, Callable[[Chart], Chart]], Exhibit],
) -> None:
    """`exhibit` is given a chart's key, its columns, and what makes the chart match the screen."""
    key, size = request["export"], request["size"]
    try:
        made = exhibit(key, COLUMNS[size], lambda chart: as_on_screen(chart, request))
        if request["format"] == "briefing":
            _add_to_briefing(made, request.get("briefing"))
        else:
            set_props(
                "download", {"data": download(made, f"{stem}-{key}", request["format"], size)}
            )
    except (InputError, DataError) as error:
        toast(str(error), "error")


def register(app: dash.Dash) -> None:
    pressed = Input({"export": ALL, "format": ALL, "size": ALL}, "n_clicks")
    in_browser(app, "askForExport", Output({"export-request": ALL}, "data"), pressed)
    in_browser(app, "rememberBriefing", Input("briefing", "data"))
    in_browser(app, "save", Input("download", "data"))
