"""What the page's callbacks share."""

from typing import Any

from dash import ALL, State
from dash.exceptions import PreventUpdate

from components.widgets.callbacks import Data, by_key

SESSION = State("session", "data")
SETTINGS = (({"setting": ALL}, "value"), ({"switch": ALL}, "checked"))


def typed_settings(controls: list[Any]) -> Data:
    """Read the settings from a callback's inputs or states, which must start with SETTINGS."""
    if not controls[0]:
        raise PreventUpdate  # the fields are still on their way
    return by_key(*controls[:2])
