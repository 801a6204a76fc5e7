"""The controls above a tab's charts, which redraw them without estimating again."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.page_definition import ModelPage, Tab
from components.view import ViewOptions
from components.widgets import attributes
from estimation.settings import Setting

# Lowest, highest and step, then the marks with their labels.
_SLIDERS: Mapping[str, tuple[float, float, float, Mapping[float, str]]] = {
    "cutoff": (0.01, 0.99, 0.01, {0.25: "25%", 0.5: "50%", 0.75: "75%"}),
    "shock": (-5, 5, 0.25, {-4: "−4", -2: "−2", 0: "0", 2: "2", 4: "4"}),
    "horizon": (6, 120, 6, {12: "12", 48: "48", 84: "84", 120: "120"}),
}


def _control(about: Setting, value: Any, variables: Sequence[Mapping[str, str]]) -> Any:
    identity = {"option": about.key}
    if about.kind == "switch":
        switch = dmc.Switch(
            id={"option-switch": about.key}, checked=value, label=about.label, size="xs"
        )
        return html.Div(switch, title=about.help)
    if about.key in _SLIDERS:
        lowest, highest, step, marks = _SLIDERS[about.key]
        control = dmc.Slider(
            id=identity,
            value=value,
            min=lowest,
            max=highest,
            step=step,
            marks=[{"value": at, "label": label} for at, label in marks.items()],
            label={"function": "sliderLabel", "options": {"percent": about.key == "cutoff"}},
            thumbLabel=about.label,
            size="sm",
            updatemode="mouseup",
        )
    elif about.choices:
        data = [{"value": key, "label": label} for key, label in about.choices.items()]
        control = dmc.SegmentedControl(
            id=identity, value=value, data=data, size="xs", **attributes(aria_label=about.label)
        )
    else:
        control = dmc.MultiSelect(
            id=identity,
            value=list(value),
            data=list(variables),
            placeholder=about.when_empty,
            size="xs",
            **attributes(aria_label=about.label),
        )
    return html.Div([html.Span(about.label, className="tool-label", title=about.help), control])


def shown_on(page: ModelPage, tab: Tab) -> list[bool]:
    return [key in tab.options for key in page.options.settings()]


def toolbar(
    page: ModelPage, tab: Tab, options: ViewOptions, variables: Sequence[Mapping[str, str]]
) -> html.Div:
    """One toolbar serves all tabs, so that a choice holds from one tab to the next."""
    values = options.model_dump()
    tools = [
        html.Div(
            _control(about, values[key], variables),
            id={"tool": key},
            className=f"tool tool-{key}",
            hidden=not shown,
        )
        for (key, about), shown in zip(
            page.options.settings().items(), shown_on(page, tab), strict=True
        )
    ]
    return html.Div(tools, className="toolbar")
