"""The controls above a tab's charts, which redraw them without estimating again."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, html

from components.models.registry import MODEL_PAGES
from components.widgets.callbacks import Data, by_key
from components.widgets.page_definition import Tab
from components.widgets.parts import attributes, choice_list, quiet_button, select
from estimation.analysis.roc import Policy
from estimation.settings import Setting
from runs.findings.options import ViewOptions
from runs.findings.scoring import chronology_name
from runs.models.definition import Model
from runs.storage.home import Home
from runs.storage.run_store import StoredRun
from runs.studies.sensitivity import settings_to_vary

OPTIONS = (({"option": ALL}, "value"), ({"option-switch": ALL}, "checked"))

# Each slider has its lowest value, its highest value, its step, and its marks with their labels.
_SLIDERS: Mapping[str, tuple[float, float, float, Mapping[float, str]]] = {
    "cutoff": (0.01, 0.99, 0.01, {0.25: "25%", 0.5: "50%", 0.75: "75%"}),
    "shock": (-5, 5, 0.25, {-4: "−4", -2: "−2", 0: "0", 2: "2", 4: "4"}),
    "size": (0.5, 8, 0.25, {1: "1", 2: "2", 4: "4", 6: "6", 8: "8"}),
    "weight": (0, 1, 0.05, {0: "Calm", 0.5: "50%", 1: "Stress"}),
    "quarters": (4, 20, 2, {4: "4", 12: "12", 20: "20"}),
    "horizon": (6, 120, 6, {12: "12", 24: "24", 48: "48", 72: "72", 96: "96", 120: "120"}),
}


def current_options(controls: Sequence[list[Data]], policy: Data) -> Data:
    """Gather the options from the toolbar's controls and from the policy's store."""
    return by_key(*controls) | policy


def _picker(about: Setting, value: Any, model: Model, of_run: Mapping[str, Any]) -> Any:
    pick = partial(select, {"option": about.key}, aria_label=about.label)
    if about.key == "signal":
        signals = choice_list({key: about.choices[key] for key in model.signal.scored})
        return pick(signals, value or model.signal.scored[0], w=160)
    if about.key == "sweep":
        settings = choice_list({key: one.label for key, one in settings_to_vary(model).items()})
        return pick(settings, value or model.first_varied, w=250)
    names = list(dict.fromkeys(filter(None, [*Home.from_environment().chronologies.all(), value])))
    picker = pick(names, value, w=190, **of_run)
    return dmc.Group([picker, quiet_button("Edit", "edit-chronology")], gap=6)


def _control(about: Setting, value: Any, model: Model, of_run: Mapping[str, Any]) -> Any:
    identity = {"option": about.key}
    common = {"id": identity, "size": "xs", **attributes(aria_label=about.label)}
    if about.kind == "switch":
        switch = dmc.Switch(
            id={"option-switch": about.key}, checked=value, label=about.label, size="xs"
        )
        return html.Div(switch, title=about.help)
    if about.key in _SLIDERS:
        lowest, highest, step, marks = _SLIDERS[about.key]
        highest = min(highest, about.bounds[1]) if about.bounds else highest
        percent = about.key in ("cutoff", "weight")
        control = dmc.Slider(
            id=identity,
            value=value,
            min=lowest,
            max=highest,
            step=step,
            marks=[{"value": at, "label": label} for at, label in marks.items() if at <= highest],
            label={"function": "sliderLabel", "options": {"percent": percent}},
            thumbLabel=about.label,
            size="sm",
            updatemode="mouseup",
        )
    elif about.key in ("signal", "chronology", "sweep"):
        control = _picker(about, value, model, of_run)
    elif about.kind in ("date", "variable"):
        control = dmc.TextInput(
            value=f"{value:%Y-%m}" if isinstance(value, date) else value or "",
            placeholder=about.when_empty,
            debounce=True,
            autoComplete="off",
            w=92 if about.kind == "date" else 170,
            **common,
        )
    elif about.choices:
        control = dmc.SegmentedControl(value=value, data=choice_list(about.choices), **common)
    else:
        search = {"searchable": True, "nothingFoundMessage": "No such series", **of_run}
        control = dmc.MultiSelect(
            value=list(value), placeholder=about.when_empty, **search, **common
        )
    return html.Div([html.Span(about.label, className="tool-label", title=about.help), control])


def _tools(model: Model) -> dict[str, Setting]:
    elsewhere = (*Policy.model_fields, "compare")
    return {key: about for key, about in model.options.settings().items() if key not in elsewhere}


def hidden_tools(model: Model, tab: Tab) -> list[bool]:
    return [key not in tab.options for key in _tools(model)]


def run_properties(model: Model, run: StoredRun | None) -> dict[str, dict[str, Any]]:
    """Give the controls' properties that follow the run on screen, by option."""
    keys = MODEL_PAGES[model.key].charted_variables(run) if run else ()
    choices = [{"value": key, "label": run.variables[key].name} for key in keys if run]
    properties: dict[str, dict[str, Any]] = {"variables": {"data": choices}}
    if run and model.signal.scored:
        properties["chronology"] = {"placeholder": chronology_name(run, None)}
    return properties


def toolbar(model: Model, tab: Tab, options: ViewOptions, run: StoredRun | None) -> html.Div:
    """Build one toolbar for all tabs, so that a choice holds from one tab to the next."""
    values, of_run = options.model_dump(), run_properties(model, run)
    tools = [
        html.Div(
            _control(about, values[key], model, of_run.get(key, {})),
            id={"tool": key},
            className=f"tool tool-{key}",
            hidden=key not in tab.options,
        )
        for key, about in _tools(model).items()
    ]
    return html.Div(tools, className="toolbar")
