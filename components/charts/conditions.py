"""The weekly index, its states and its estimation."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from components.charts.base import Chart, Style
from components.charts.grid import Panel, figure, panel_title
from components.charts.marks import banded_line, level, line, time_panel
from components.charts.scoring import normal_range


def threshold_shapes(thresholds: Mapping[str, float], style: Style) -> list[dict[str, Any]]:
    shapes = []
    if thresholds:
        shapes = [
            normal_range(thresholds, style),
            level(thresholds["unbiased"], style.palette.stress, "Unbiased threshold"),
        ]
    if "chosen" in thresholds:
        shapes.append(level(thresholds["chosen"], style.palette.ink, "Your threshold"))
    return shapes


def index_chart(
    index: pd.DataFrame, benchmark: str, thresholds: Mapping[str, float], style: Style
) -> Chart:
    palette, dates = style.palette, index["date"]
    traces = banded_line(index, "date", "Index", palette.ink, style, width=1.5)
    if index["benchmark"].notna().any():
        traces.insert(0, line(dates, index["benchmark"], benchmark, palette.others[0], width=1.25))
    seen, colour = index["first_seen"], palette.others[1]
    traces.append(line(dates, seen, "As first seen", colour, width=1, visible="legendonly"))
    shapes = threshold_shapes(thresholds, style)
    return Chart(
        "Financial conditions",
        f"Standard deviations from average, with a {style.band}% band; higher is tighter",
        figure([time_panel(traces, dates, style, shapes=shapes)], style, 270, legend_rows=2),
        index.assign(**{f"{name}_threshold": value for name, value in thresholds.items()}),
        "The band takes the model's weights as known. “As first seen”, where shown, leaves out "
        "later periods, but has today's weights and revised data, and ignores publication delays.",
    )


def state_chart(regime: pd.DataFrame, style: Style) -> Chart:
    palette = style.palette
    colours = {"stress": palette.stress, "volatile": palette.others[1], "calm": palette.calm}
    panels: list[Panel] = []
    for state, colour in colours.items():
        rows = regime[regime["regime"] == state].rename(columns={"probability": "value"})
        name = state.capitalize()
        traces = banded_line(
            rows, "date", name, colour, style, shown_as=".0%", width=1.25, showlegend=False
        )
        axis = {"range": [0, 1.04], "tickformat": ".0%", "dtick": 0.5, "fixedrange": True}
        title, linked = panel_title(name, "", style), {"matches": "x"} if panels else {}
        panels.append(time_panel(traces, rows["date"], style, title=title, y=axis, x=linked))
    return Chart(
        "Which state were conditions in?",
        f"Probability of each state, given the whole sample, with a {style.band}% band",
        figure(panels, style, 90),
        regime,
        "Calm is the state with the smallest weekly moves. Of the other two, stress is the one in "
        "which the index is higher.",
    )


def objective_chart(objective: pd.DataFrame, style: Style) -> Chart:
    gain = objective["value"] - objective["value"].iloc[0]
    trace = line(objective["iteration"], gain, "Gain", style.palette.ink, ",.1f", showlegend=False)
    return Chart(
        "Progress of the EM algorithm",
        "Gain in the log objective over the start from a principal component. It should never fall",
        figure([Panel([trace], x={"title": {"text": "Iteration"}})], style, 160, legend_rows=0),
        objective,
    )
