"""A stored series, with its earlier versions."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from components.charts.base import Style
from components.charts.grid import figure
from components.charts.marks import line, time_panel
from components.charts.theme import PALETTES
from runs.findings.wording import plotly_text


def series_figure(versions: Mapping[str, pd.Series], theme: str) -> dict[str, Any]:
    """The first version is the one in use, and is drawn on top."""
    style = Style(PALETTES["dark" if theme == "dark" else "light"], {})
    colours = [style.palette.ink, *style.palette.others]
    traces = [
        line(values.index, values, plotly_text(name), colour, ",.6~r", width=1.25)
        for (name, values), colour in zip(versions.items(), colours, strict=False)
    ]
    dates = pd.concat([values.index.to_series() for values in versions.values()])
    return figure([time_panel(traces[::-1], dates, style)], style, 220)
