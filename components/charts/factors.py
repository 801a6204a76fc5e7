"""The factors of a broad panel, how well they fit it, and how persistent they are."""

import pandas as pd

from components.charts.base import Chart, Style
from components.charts.grid import figure, panel_title
from components.charts.marks import banded_line, level, line, time_panel
from runs.findings.wording import in_sentence, plotly_text

_DIFFERENCED = ("", ", change on the quarter", ", change in that change")


def model_unit(key: str, style: Style) -> str:
    """Return the unit of a series as it entered the model, after any logs and differences."""
    about = style.variables[key]
    if about.logged:
        units = ("percent", "growth, percent a quarter", "change in growth, percentage points")
        return units[about.differences]
    unit = about.change_unit if about.differences else about.unit
    return plotly_text(unit + _DIFFERENCED[about.differences])


def transition_chart(transition: pd.DataFrame, name: str, threshold: float, style: Style) -> Chart:
    dates = transition["date"]
    trace = line(dates, transition["value"], plotly_text(name), style.palette.ink, width=1.5)
    shapes = [level(threshold, style.palette.stress, "Regime threshold")]
    return Chart(
        "What sets the regime",
        f"{name}, in standard deviations over the sample, with up as more stress",
        figure([time_panel([trace], dates, style, shapes=shapes)], style, 200),
        transition.assign(threshold=threshold),
        "At the threshold both regimes weigh the same in the next quarter.",
    )


def root_chart(path: pd.DataFrame, roots: pd.DataFrame, style: Style) -> Chart:
    palette, medians = style.palette, roots.set_index("case")["value"]
    traces = banded_line(path, "date", "Largest root", palette.ink, style, width=1.5)
    shapes = [
        level(medians["calm"], palette.calm, f"In calm, {medians['calm']:.2f}"),
        level(medians["stress"], palette.stress, f"In stress, {medians['stress']:.2f}"),
    ]
    return Chart(
        "How long shocks last",
        f"The largest root of the factors' VAR at each quarter's weight; posterior median and "
        f"{style.band}% band",
        figure([time_panel(traces, path["date"], style, shapes=shapes)], style, 200),
        path,
        "The nearer it is to 1, the more slowly a shock dies away.",
    )


def factors_chart(factors: pd.DataFrame, style: Style) -> Chart:
    panels = []
    for i, (key, rows) in enumerate(factors.groupby("series", sort=False), 1):
        traces = banded_line(rows, "date", "Factor", style.palette.ink, style, width=1.25)
        identified = f"identified by {in_sentence(style.name(str(key)))}"
        title = panel_title(f"Factor {i}", identified, style)
        panels.append(time_panel(traces, rows["date"], style, title=title, y={"zeroline": True}))
    return Chart(
        "The factors",
        f"In standard deviations of the series that identifies each; posterior median and "
        f"{style.band}% band",
        figure(panels, style, 150, columns=2),
        factors,
    )


def fit_chart(history: pd.DataFrame, explained: pd.Series, style: Style) -> Chart:
    wide = history.pivot(index=["variable", "date"], columns="component", values="value")
    table = wide[["observed"]].assign(common=wide["observed"] - wide["idiosyncratic"]).reset_index()
    palette, panels = style.palette, []
    for key in history["variable"].unique():
        rows = table[table["variable"] == key]
        traces = [
            line(rows["date"], rows["observed"], "Observed", palette.muted, width=1),
            line(rows["date"], rows["common"], "From the factors", palette.others[0], width=1.5),
        ]
        unit = model_unit(key, style)
        title = panel_title(f"{style.name(key)}: {explained[key]:.0%}", unit, style)
        panels.append(time_panel(traces, rows["date"], style, title=title, key=f"{key} {unit}"))
    return Chart(
        "How well the factors fit",
        "Each series as it entered the model, with the share of its variance that they explain",
        figure(panels, style, 150, columns=2),
        table,
    )
