"""What the page's callbacks share."""

from typing import Any

import dash
from dash import ALL, ClientsideFunction, State, ctx
from dash.exceptions import PreventUpdate

from components.model_page.form import by_key

Data = dict[str, Any]
SESSION = State("session", "data")
SETTINGS = (({"setting": ALL}, "value"), ({"switch": ALL}, "checked"))


def clicked() -> Any:
    """The id of the button that was pressed. Dash also calls when a button merely appears."""
    if not ctx.triggered_id or not ctx.triggered[0]["value"]:
        raise PreventUpdate
    return ctx.triggered_id


def typed_settings(controls: list[Any]) -> Data:
    """From a callback's inputs or states, which start with SETTINGS."""
    if not controls[0]:
        raise PreventUpdate  # the fields are still on their way
    return by_key(*controls[:2])


def in_browser(app: dash.Dash, function: str, *dependencies: Any, **options: Any) -> None:
    """Register a function of the scripts in assets/."""
    app.clientside_callback(ClientsideFunction("stressboard", function), *dependencies, **options)
