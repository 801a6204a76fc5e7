"""Small multiples: panels in a grid, under one legend."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from components.charts.base import Style, Trace
from components.charts.theme import plotly_template

_GAP_ABOVE_PANEL = 76  # These pixels hold the panel's title and the ticks of the one above.
LEGEND_HEIGHT = 26


@dataclass
class Panel:
    traces: list[Trace]
    title: str = ""  # The caller escapes it for Plotly.
    x: dict[str, Any] = field(default_factory=dict)
    y: dict[str, Any] = field(default_factory=dict)
    shapes: list[dict[str, Any]] = field(default_factory=list)
    key: str = ""  # If given, this replaces the title in matching another run's panel.


def _listed_once(item: dict[str, Any], by_default: bool, named: set[str]) -> dict[str, Any]:
    """Keep a trace or a shape out of the legend if its name is among those already `named`."""
    listed = item.get("showlegend", by_default) and item.get("name") not in named
    if listed:
        named.add(item["name"])
    return item | {"showlegend": listed}


def figure(
    panels: Sequence[Panel],
    style: Style,
    panel_height: int,
    columns: int = 1,
    legend_rows: int = 1,
    **layout: Any,
) -> dict[str, Any]:
    columns = min(columns, 2 if len(panels) == 4 else len(panels), style.columns)
    rows, titled = math.ceil(len(panels) / columns), bool(panels[0].title)
    above = _GAP_ABOVE_PANEL + (16 if panels[0].x.get("title") else 0)
    plot_height, gutter = rows * (panel_height + above) - above, 0.12 if columns == 2 else 0.085
    width = (1 + gutter) / columns
    data: list[Trace] = []
    named: set[str] = set()
    title_height = 16 * (max(panel.title.count("<br>") for panel in panels) + 1) + 8
    legend_height = LEGEND_HEIGHT * (legend_rows if style.columns > 1 else 2 * legend_rows)
    top = legend_height + (title_height if titled else 0)
    built: dict[str, Any] = {"shapes": [], "annotations": []}
    for i, panel in enumerate(panels):
        suffix, (row, column) = str(i + 1) if i else "", divmod(i, columns)
        upper = 1 - row * (panel_height + above) / plot_height
        lower = max(0.0, upper - panel_height / plot_height)
        across = [column * width, min(1.0, (column + 1) * width - gutter)]
        built[f"xaxis{suffix}"] = {"domain": across, "anchor": f"y{suffix}"} | panel.x
        built[f"yaxis{suffix}"] = {"domain": [lower, upper], "anchor": f"x{suffix}"} | panel.y
        axes = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
        data += [_listed_once(trace | axes, True, named) for trace in panel.traces]
        for shape in panel.shapes:
            axes = {ref: shape[ref][0] + suffix + shape[ref][1:] for ref in ("xref", "yref")}
            built["shapes"].append(_listed_once(shape | axes, False, named))
        if panel.title:
            corner = {"xref": "paper", "yref": "paper", "x": across[0], "y": upper}
            anchors = {"xanchor": "left", "yanchor": "bottom", "align": "left", "showarrow": False}
            built["annotations"].append({"text": panel.title, **corner, **anchors})
    built |= {
        "meta": {"panels": [panel.key or panel.title for panel in panels]},
        "template": plotly_template(style.palette),
        "height": plot_height + top + 46,
        "margin": {"t": top, "b": 46},
        "legend": {"y": 1 + (top - legend_height + 2) / plot_height},
    }
    return {"data": data, "layout": built | layout}


def panel_title(name: str, unit: str, style: Style) -> str:
    small = f'<span style="color:{style.palette.muted};font-size:11px">{unit}</span>'
    return f"<b>{name}</b><br>{small}" if unit else f"<b>{name}</b>"


def variable_title(key: object, style: Style) -> str:
    """Name a variable, with the unit in which it changes."""
    return panel_title(style.name(str(key)), style.change_unit(str(key)), style)
