"""Finding the page that an address names."""

from typing import Any
from urllib.parse import parse_qsl

import dash
from dash import Input, Output, State, html

from components.models.registry import MODEL_PAGES
from components.pages.briefings.layout import briefings_page
from components.pages.data.layout import data_page
from components.pages.model.layout import model_page
from components.pages.monitor.layout import monitor_page
from components.pages.record.layout import record_page
from components.pages.runs.layout import runs_page
from components.web.shell import navigation, shell
from components.widgets.callbacks import in_browser
from components.widgets.parts import notice, plain_page
from data_sources.errors import DataError
from estimation.errors import InputError

_OTHER_PAGES = {"data": data_page, "runs": runs_page, "briefings": briefings_page}


def _page(name: str, query: dict[str, str], screen: dict[str, Any]) -> Any:
    try:
        if not name:
            return monitor_page(query, screen)
        if name == "record":
            return record_page(query, screen)
        if name in MODEL_PAGES:
            return model_page(name, query, screen)
        if name in _OTHER_PAGES:
            return _OTHER_PAGES[name](query)
    except (DataError, InputError) as error:
        return plain_page("This page cannot be shown", "", notice("error", str(error)))
    home = html.A("Go to the Monitor", href=dash.get_relative_path("/"))
    return plain_page("There is no such page", "Check the address.", home)


def route(address: dict[str, Any]) -> tuple[Any, Any]:
    name = dash.strip_relative_path(address["path"]) or ""
    query = dict(parse_qsl(address["query"].lstrip("?")))
    query.setdefault("briefing", address.get("briefing") or "")
    return _page(name, query, address["screen"]), navigation(name)


def register(app: dash.Dash) -> None:
    app.layout = shell
    in_browser(
        app,
        "arrive",
        Output("address", "data"),
        Output("mantine", "forceColorScheme"),
        Input("address", "id"),
        prevent_initial_call=False,
    )
    in_browser(
        app,
        "switchTheme",
        Output("mantine", "forceColorScheme", allow_duplicate=True),
        Output("screen", "data"),
        Input("theme-toggle", "n_clicks"),
        State("mantine", "forceColorScheme"),
    )
    app.callback(
        Output("page", "children"), Output("navigation", "children"), Input("address", "data")
    )(route)
