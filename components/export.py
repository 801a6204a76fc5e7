"""Charts that stand on their own: with a title, units and the source line, on white."""

import textwrap
from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go

from components.charts.base import Chart
from components.pages import MODEL_PAGES
from components.theme import PALETTES
from components.view import View, source_line
from components.wording import plotly_text
from estimation.errors import InputError
from runs.spreadsheet import to_csv
from runs.store import StoredRun

_WIDTH, _SIDE = 1000, 24
_LINE = 16


def _wrapped(text: str, width: int) -> list[str]:
    return [plotly_text(part) for part in textwrap.wrap(text, width)]


def standalone_figure(chart: Chart, run: StoredRun) -> dict[str, Any]:
    layout, muted = chart.figure["layout"], PALETTES["light"].muted
    subtitle = _wrapped(chart.subtitle, 140)
    footer = [*_wrapped(chart.note, 155), *_wrapped(source_line(run), 155)]
    if not run.record["converged"]:
        footer.append("<b>Provisional: this run has not converged.</b>")
    above, below = 52 + _LINE * len(subtitle), 22 + _LINE * len(footer)
    margin = layout["margin"] | {"r": _SIDE}
    left = margin.get("l", 44) + _SIDE - 12

    def text(lines: list[str], size: int, colour: str, y: int, shift: int) -> dict[str, Any]:
        return {
            "text": "<br>".join(lines),
            "font": {"size": size, "color": colour},
            **{"xref": "paper", "x": 0, "xanchor": "left", "xshift": _SIDE - left},
            **{"yref": "paper", "y": y, "yanchor": "top", "yshift": shift},
            **{"align": "left", "showarrow": False},
        }

    top = margin["t"] + above
    captions = [
        text([f"<b>{plotly_text(chart.title)}</b>"], 18, PALETTES["light"].ink, 1, top - 16),
        text(subtitle, 13, muted, 1, top - 42),
        text(footer, 11, muted, 0, -margin["b"] - 6),
    ]
    return chart.figure | {
        "layout": layout
        | {
            "width": _WIDTH,
            "height": chart.height + above + below,
            "margin": margin | {"l": left, "t": top, "b": margin["b"] + below},
            "annotations": [*layout["annotations"], *captions],
        }
    }


def download(chart: Chart, run: StoredRun, key: str, suffix: str) -> dict[str, Any]:
    """What assets/downloads.js turns into a file. The browser draws the pictures."""
    name = f"{run.record['model']}-{key}-{run.id[:8]}.{suffix}"
    content = to_csv(chart.table) if suffix == "csv" else standalone_figure(chart, run)
    return {"name": name, "format": suffix, "chart": key, "content": content}


def named_figure(run: StoredRun, name: str, options: Mapping[str, object]) -> go.Figure:
    page = MODEL_PAGES[run.record["model"]]
    if name not in page.charts:
        raise InputError(f"There is no figure '{name}'. Use: {', '.join(page.charts)}.")
    chart = page.charts[name](View(run, page.options.parse(options)))
    return go.Figure(standalone_figure(chart, run))
