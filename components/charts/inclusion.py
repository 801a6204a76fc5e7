"""Which indicators make up the factor."""

from dataclasses import replace
from typing import Any

import pandas as pd

from components.charts.base import Chart, Style, Trace
from components.charts.grid import Panel, figure
from components.charts.marks import plain
from runs.findings.wording import number, percent, plotly_text

_ROW_HEIGHT = 24


def _bars(table: pd.DataFrame, column: str, colours: Any, labels: list[str], style: Style) -> Trace:
    return {
        "type": "bar",
        "orientation": "h",
        "x": plain(table[column]),
        "y": list(range(len(table))),
        "ids": list(table["series"]),
        "name": column,
        "showlegend": False,
        "marker": {"color": colours},
        "width": 0.62,
        "text": labels,
        "textposition": "outside",
        "textfont": {"size": 11, "color": style.palette.muted},
        "constraintext": "none",
        "cliponaxis": False,
        "customdata": [style.tooltip(key) for key in table["series"]],
        "hovertemplate": "%{customdata}: %{text}<extra></extra>",
    }


def inclusion_chart(inclusion: pd.DataFrame, style: Style) -> Chart:
    palette, narrow = style.palette, style.columns == 1
    style = replace(style, columns=1 if narrow else 3)
    table = inclusion.assign(order=inclusion["probability"].round(2)).sort_values(
        ["anchor", "order", "variance_explained"], ascending=False
    )
    table = table.drop(columns="order")
    names = [
        f"<b>{style.name(key)} (anchor)</b>" if anchor else style.name(key)
        for key, anchor in zip(table["series"], table["anchor"], strict=True)
    ]
    shares = [
        "fixed" if anchor else plotly_text(percent(share, short=True))
        for share, anchor in zip(table["probability"], table["anchor"], strict=True)
    ]
    signs = [palette.stress if loading > 0 else palette.calm for loading in table["loading"]]
    low, high = min(0, table["loading"].min()), max(0, table["loading"].max())
    room = (0.6 if narrow else 0.4) * (high - low)
    columns = [
        (
            "Inclusion" if narrow else "Inclusion probability",
            "probability",
            palette.muted,
            shares,
            [0, 1.4],
        ),
        (
            "Loading",
            "loading",
            signs,
            [number(value) for value in table["loading"]],
            [low - room * (low < 0), high + room],
        ),
        (
            "Variance explained",
            "variance_explained",
            palette.muted,
            [f"{share:.0%}" for share in table["variance_explained"]],
            [0, 1.4],
        ),
    ]
    rows = {
        "range": [len(table) - 0.5, -0.5],
        "tickvals": list(range(len(table))),
        "fixedrange": True,
    }
    panels = [
        Panel(
            [_bars(table, column, colours, labels, style)],
            f"<b>{title}</b>",
            x={"range": extent, "visible": False, "fixedrange": True},
            y=rows
            | {"ticktext": names, "showticklabels": i % style.columns == 0, "showgrid": False},
        )
        for i, (title, column, colours, labels, extent) in enumerate(columns)
    ]
    longest = max(len(style.variables[key].name) for key in table["series"])
    margin = {"l": min(60 + 6 * longest, 210 if narrow else 320), "t": 28, "b": 8}
    return Chart(
        "Which indicators make up the factor",
        "Posterior probability of inclusion, median loading on standardised data, and the share of "
        "the indicator's variance that the factor explains",
        figure(panels, style, _ROW_HEIGHT * len(table), 3, hovermode="closest", margin=margin),
        table,
        "A positive loading means that the indicator rises with stress.",
    )
