"""Keeping the settings on screen as a preset of one's own."""

from typing import Any

import dash
import dash_mantine_components as dmc
from dash import Input, Output, State, html, set_props

from components.pages.model.controls import preset_choices
from components.pages.model.events import SESSION, SETTINGS, typed_settings
from components.widgets.callbacks import Data, clicked
from components.widgets.parts import dialog, quiet_button
from data_sources.errors import DataError
from estimation.errors import InputError
from runs.models.presets import DEFAULT_PRESET, monitor_preset
from runs.models.registry import MODELS


def editor() -> dmc.Modal:
    about = (
        "It keeps every setting, and is offered to everyone who uses this server. Leave the "
        "sample's end empty, and it will follow new data."
    )
    save = dmc.Button("Save", id="save-preset", size="xs")
    return dialog(
        "preset-editor",
        "Save as a preset",
        html.P(about, className="subtitle"),
        dmc.TextInput(id="preset-name", label="Name", value="", size="xs", mt="xs"),
        dmc.TextInput(id="preset-about", label="Description", value="", size="xs", mt="xs"),
        html.P(id="preset-message", className="dialog-message", role="alert"),
        dmc.Group(
            [quiet_button("Delete preset", "delete-preset"), save], gap="xs", justify="flex-end"
        ),
    )


def open_editor(_clicks: int, chosen: str, data: Data) -> None:
    clicked()
    own = MODELS[data["model"]].own_presets.get(chosen)
    set_props("preset-name", {"value": chosen if own else ""})
    set_props("preset-about", {"value": own.description if own else ""})
    set_props("preset-message", {"children": ""})
    set_props("delete-preset", {"disabled": not own})
    set_props("preset-editor", {"opened": True})


def save_or_delete(
    _saves: int,
    _deletes: int,
    _values: Any,
    _switches: Any,
    name: str,
    about: str,
    chosen: str,
    data: Data,
) -> str:
    model = MODELS[data["model"]]
    try:
        if clicked() == "delete-preset":
            model.delete_preset(chosen)
            usual = monitor_preset(data["economy"])
            name = usual if usual in model.presets else DEFAULT_PRESET
        else:
            spec = model.spec.parse(typed_settings(dash.ctx.states_list))
            name = model.save_preset(name, about, spec, replacing=chosen)
    except (InputError, DataError) as error:
        return str(error)
    set_props("preset", {"data": preset_choices(model, data["economy"], name), "value": name})
    set_props("preset-description", {"children": model.presets[name].description})
    set_props("preset-editor", {"opened": False})
    return ""


def register(app: dash.Dash) -> None:
    chosen = State("preset", "value")
    app.callback(Input("edit-preset", "n_clicks"), chosen, SESSION)(open_editor)
    app.callback(
        Output("preset-message", "children"),
        Input("save-preset", "n_clicks"),
        Input("delete-preset", "n_clicks"),
        *(State(*control) for control in SETTINGS),
        State("preset-name", "value"),
        State("preset-about", "value"),
        chosen,
        SESSION,
    )(save_or_delete)
