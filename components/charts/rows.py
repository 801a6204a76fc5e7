"""What the charts with a row for each name share."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from components.charts.base import Style, Trace
from components.charts.marks import plain
from runs.findings.wording import plotly_text


def row_axis(names: Sequence[str], style: Style) -> tuple[dict[str, Any], dict[str, int]]:
    """The axis and margins of a chart with a row a name, from the top down."""
    most = 30 if style.columns == 1 else 48
    names = [name if len(name) <= most else f"{name[: most - 1]}…" for name in names]
    axis = {
        "range": [len(names) - 0.5, -0.5],
        "tickvals": list(range(len(names))),
        "ticktext": [plotly_text(name) for name in names],
        "tickfont": {"size": 11},
        "showgrid": False,
        "fixedrange": True,
    }
    return axis, {"l": 20 + 6 * max(map(len, names)), "t": 30, "b": 46}


def heat_cells(
    wide: pd.DataFrame, colours: Sequence[str], extent: tuple[float, float], shown_as: str
) -> Trace:
    """From a table with keys down and dates across."""
    bar = {"thickness": 10, "len": 180, "lenmode": "pixels", "y": 1, "yanchor": "top"}
    return {
        "type": "heatmap",
        "x": plain(wide.columns),
        "y": list(range(len(wide))),
        "ids": list(wide.index),
        "z": [plain(row.round(2)) for _, row in wide.iterrows()],
        "zmin": extent[0],
        "zmax": extent[1],
        "colorscale": [[i / (len(colours) - 1), colour] for i, colour in enumerate(colours)],
        "colorbar": bar | {"outlinewidth": 0, "tickformat": shown_as.replace("+.2f", "")},
        "ygap": 1,
        "hoverongaps": False,
        "hovertemplate": f"%{{y}}<br>%{{x|%B %Y}}: %{{z:{shown_as}}}<extra></extra>",
        "name": "Reading",
        "showlegend": False,
    }
