"""The historical decomposition."""

import pandas as pd

from components.charts.base import Chart, Style, Trace
from components.charts.grid import figure, panel_title
from components.charts.marks import line, plain, time_panel
from components.theme import translucent
from components.wording import in_sentence


def _stacked(dates: pd.Index, values: pd.Series, name: str, colour: str) -> list[Trace]:
    """Areas stack up from zero and down from it. Thin bars would shimmer at this length."""
    area = {"mode": "none", "x": plain(dates), "name": name, "legendgroup": name}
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
    palette, panels = style.palette, []
    others = [
        c for c in history["component"].unique() if c not in ("financial", "baseline", "observed")
    ]
    looks = {"financial": ("Financial shocks", palette.stress)} | {
        key: (f"Shocks to {in_sentence(style.name(key))}", palette.others[i % len(palette.others)])
        for i, key in enumerate(others)
    }
    looks["baseline"] = ("Baseline", translucent(palette.muted, 0.45))
    for key, rows in history.groupby("variable", sort=False):
        wide = rows.pivot(index="date", columns="component", values="value")
        traces = [
            trace
            for component, look in looks.items()
            for trace in _stacked(wide.index, wide[component], *look)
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
        "The parts add up to the observed line.",
    )
