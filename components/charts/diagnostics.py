"""Traces, and priors against posteriors."""

import textwrap
from collections.abc import Mapping

import pandas as pd

from components.charts.base import Chart, Style, Trace
from components.charts.grid import Panel, figure
from components.charts.marks import line
from components.charts.theme import translucent
from runs.findings.wording import plotly_text


def _title(label: str) -> str:
    return f"<b>{'<br>'.join(map(plotly_text, textwrap.wrap(label, 30, max_lines=2)))}</b>"


def trace_chart(traces: pd.DataFrame, labels: Mapping[str, str], units: str, style: Style) -> Chart:
    colours = style.palette.others
    panels = [
        Panel(
            [
                line(
                    draws["draw"] + 1,
                    draws["value"],
                    f"Chain {i + 1}",
                    translucent(colours[i % len(colours)], 0.8),
                    ".3f",
                    width=0.8,
                )
                for i, (_, draws) in enumerate(rows.groupby("chain"))
            ],
            _title(labels[str(name)]),
            {"title": {"text": "Draw"}, "nticks": 3},
        )
        for name, rows in traces.groupby("name", sort=False)
    ]
    return Chart(
        "Traces",
        f"Stored draws of each chain, {units}. Chains that agree overlap throughout",
        figure(panels, style, 120, columns=3),
        traces,
    )


def prior_posterior_chart(
    densities: pd.DataFrame, labels: Mapping[str, str], units: str, style: Style
) -> Chart:
    palette = style.palette
    filled: Trace = {
        "fill": "tozeroy",
        "fillcolor": translucent(palette.others[1], 0.3),
        "width": 1.75,
    }
    panels = [
        Panel(
            [
                line(rows["value"], rows["prior"], "Prior", palette.muted, dash="dash", width=1.5),
                line(rows["value"], rows["posterior"], "Posterior", palette.others[1], **filled),
            ],
            _title(labels[str(name)]),
            {"hoverformat": ".2f"},
            {"rangemode": "tozero", "showticklabels": False, "showgrid": False},
        )
        for name, rows in densities.groupby("name", sort=False)
    ]
    return Chart(
        "Prior against posterior",
        f"Probability densities, {units}",
        figure(panels, style, 120, columns=3),
        densities,
    )
