"""The historical decomposition."""

import pandas as pd

from components.charts.base import Chart, Style, Trace
from components.charts.grid import Panel, figure, panel_title
from components.charts.marks import banded_line, line, plain, time_panel
from components.theme import translucent
from components.wording import in_sentence


def stacked_area(dates: pd.Index, values: pd.Series, name: str, colour: str) -> list[Trace]:
    """Areas stack up from zero and down from it. Thin bars would shimmer at this length."""
    area: Trace = {"mode": "none", "x": plain(dates), "name": name, "legendgroup": name}
    area |= {"type": "scatter", "fillcolor": colour, "line": {"shape": "hvh", "color": colour}}
    return [
        area
        | {
            "y": plain(values.clip(lower=0)),
            "stackgroup": "up",
            "customdata": plain(values),
            "hovertemplate": "%{customdata:+.2f}",
        },
        area | {"y": plain(values.clip(upper=0)), "stackgroup": "down", "hoverinfo": "skip"},
    ]


def history_chart(history: pd.DataFrame, style: Style) -> Chart:
    palette = style.palette
    panels: list[Panel] = []
    colours = palette.others[:2] + palette.others[3:]
    others = [
        c for c in history["component"].unique() if c not in ("financial", "baseline", "observed")
    ]
    looks = {"financial": ("Financial shocks", palette.stress)} | {
        key: (f"Shocks to {in_sentence(style.name(key))}", colours[i % len(colours)])
        for i, key in enumerate(others)
    }
    looks["baseline"] = ("Baseline", translucent(palette.others[2], 0.6))
    for key, rows in history.groupby("variable", sort=False):
        wide = rows.pivot(index="date", columns="component", values="value")
        traces = [
            trace
            for component, look in looks.items()
            for trace in stacked_area(wide.index, wide[component], *look)
        ]
        traces.append(line(wide.index, wide["observed"], "Observed", palette.ink, width=1.25))
        title = panel_title(style.name(str(key)), style.change_unit(str(key)), style)
        linked = {"matches": "x"} if panels else {}
        panels.append(time_panel(traces, rows["date"], style, title=title, x=linked))
    return Chart(
        "What moved the economy",
        "Contributions of each kind of shock and of the baseline, at the posterior mean",
        figure(panels, style, 180, legend_rows=2),
        history,
        "The baseline is the path without shocks, given the regime weights that occurred. "
        "The parts add up to the observed line, but are far less certain: see the next chart.",
    )


def contribution_chart(contribution: pd.DataFrame, style: Style) -> Chart:
    panels = []
    for key, rows in contribution.groupby("variable", sort=False):
        # Explosive draws can stretch the band without limit, so the median sets the scale.
        reach = 4 * rows["value"].abs().max()
        lower, upper = (rows[column] for column in style.band_columns)
        extent = [1.05 * max(lower.min(), -reach), 1.05 * min(upper.max(), reach)]
        panels.append(
            time_panel(
                banded_line(
                    rows, "date", "Financial shocks", style.palette.stress, style, width=1.5
                ),
                rows["date"],
                style,
                title=panel_title(style.name(str(key)), style.change_unit(str(key)), style),
                y={"range": extent, "zeroline": True},
            )
        )
    return Chart(
        "How sure is the part of financial shocks?",
        f"Their contribution, worked out draw by draw; posterior median and {style.band}% band",
        figure(panels, style, 170, columns=3),
        contribution,
    )
