"""What surrounds every page: the navigation and the theme."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, get_asset_url, get_relative_path, html

from components.charts.theme import MANTINE_THEME
from components.models.registry import icon_address
from components.widgets.parts import icon
from runs.models.registry import MODELS


def _link(path: str, current: str, picture: html.Span, label: str, detail: str = "") -> html.A:
    text = html.Span([html.Span(label), html.Small(detail) if detail else None], className="label")
    state: dict[str, Any] = {"aria-current": "page"} if path == current else {}
    return html.A(
        [picture, text],
        href=get_relative_path(f"/{path}"),
        title=f"{label} ({detail})" if detail else label,
        **state,
    )


def navigation(current: str) -> list[Any]:
    models = [
        _link(key, current, icon("empty", icon_address(key)), model.question, model.acronym)
        for key, model in MODELS.items()
    ]
    return [
        _link("", current, icon("monitor"), "Monitor"),
        _link("record", current, icon("record"), "Track record"),
        html.Hr(),
        *models,
        html.Hr(),
        _link("data", current, icon("data"), "Data"),
        _link("runs", current, icon("runs"), "Runs"),
        _link("briefings", current, icon("briefings"), "Briefings"),
    ]


def shell() -> dmc.MantineProvider:
    logo = html.Img(src=get_asset_url("icons/logo.svg"), alt="")
    name = html.Span("Stressboard", className="label")
    brand = html.A(
        [logo, name], href=get_relative_path("/"), className="brand", title="Stressboard"
    )
    toggle = html.Button(
        [icon("theme"), html.Span("Light or dark", className="label")],
        id="theme-toggle",
        title="Switch between the light and dark themes",
    )
    parts = [
        html.A("Skip to the content", href="#content", className="skip"),
        html.Nav([brand, html.Div(id="navigation"), toggle], className="rail"),
        html.Div(id="page", className="page"),
        # React delays the first chart by 0.3 s, so a hidden one takes that delay in advance.
        html.Div(dcc.Graph(config={"staticPlot": True}), hidden=True),
        *(dcc.Store(id=name) for name in ("address", "screen", "download")),
        dcc.Store(id="briefing"),  # the briefing that charts are added to
        html.Div(id="toast", role="status"),
    ]
    page = html.Div(parts, className="shell")
    return dmc.MantineProvider(page, id="mantine", theme=MANTINE_THEME, defaultColorScheme="auto")
