"""When each model signalled stress."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from components.charts.base import Chart, Style
from components.charts.grid import figure
from components.charts.marks import plain, time_panel
from components.charts.rows import row_axis
from components.charts.theme import translucent
from runs.findings.wording import month, plotly_text

_A_DAY = 86_400_000  # milliseconds


def timeline_chart(spells: pd.DataFrame, shapes: Sequence[dict[str, Any]], style: Style) -> Chart:
    """From rows of model, kind, start and end."""
    palette, names = style.palette, list(spells["model"].unique())
    looks = {
        "sample": ("No signal", translucent(palette.calm, 0.16), 0),
        "signal": ("Stress signal", palette.stress, 0.6),  # the edge keeps a single week visible
        "crisis": ("Crisis", palette.ink, 0),
    }
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "base": plain(rows["start"]),
            "x": plain(((rows["end"] - rows["start"]).dt.days + 1) * _A_DAY),
            "y": [names.index(model) for model in rows["model"]],
            "width": 0.56,
            "name": name,
            "marker": {"color": colour, "line": {"color": colour, "width": edge}},
            "customdata": [
                f"{plotly_text(row['model'])}: {'covers ' * (kind == 'sample')}"
                f"{month(row['start'])} to {month(row['end'])}"
                for row in rows.to_dict("records")
            ],
            "hovertemplate": "%{customdata}<extra></extra>",
        }
        for kind, (name, colour, edge) in looks.items()
        if len(rows := spells[spells["kind"] == kind])
    ]
    axis, margin = row_axis(names, style)
    models = spells[spells["model"] != names[-1]]
    dates = pd.concat([models["start"], models["end"]])
    panel = time_panel(bars, dates, style, y=axis, shapes=list(shapes))
    layout = {"hovermode": "closest", "margin": margin, "barmode": "overlay"}
    return Chart(
        "When each model signalled stress",
        "By today's estimates, over each model's sample",
        figure([panel], style, 30 * len(names), 1, 1, **layout),
        spells,
    )
