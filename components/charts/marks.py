"""Lines, bands and shading."""

import math
from typing import Any

import pandas as pd

from components.charts.base import Style, Trace
from components.charts.grid import Panel
from components.charts.theme import translucent
from runs.findings.wording import capitalised

HALF_MONTH = pd.Timedelta(days=15)


def plain(values: Any) -> list[Any]:
    """Convert values for JSON: ISO dates, six significant digits and None for a missing number."""
    series = pd.Series(values)
    if pd.api.types.is_datetime64_any_dtype(series):
        return [str(day) for day in series.to_numpy().astype("datetime64[D]")]
    if pd.api.types.is_float_dtype(series):
        return [
            float(f"{value:.6g}") if math.isfinite(value) else None for value in series.tolist()
        ]
    return series.tolist()


def line(x: Any, y: Any, name: str, colour: str, shown_as: str = ".2f", **more: Any) -> Trace:
    style = {"color": colour, "width": more.pop("width", 2), "dash": more.pop("dash", "solid")}
    return {
        "type": "scatter",
        "mode": "lines",
        "x": plain(x),
        "y": plain(y),
        "name": name,
        "legendgroup": name,
        "line": style,
        "hovertemplate": f"%{{y:{shown_as}}}",
        **more,
    }


def banded_line(
    table: pd.DataFrame, x: str, name: str, colour: str, style: Style, **more: Any
) -> list[Trace]:
    """Draw the table's column `value` as a line inside its band."""
    lower, upper = (table[column] for column in style.band_columns)
    shown_as = more.get("shown_as", ".2f")
    edge = {"line": {"width": 0}, "hoverinfo": "skip", "hovertemplate": None, "showlegend": False}
    hover: dict[str, Any] = {
        "customdata": list(zip(plain(lower), plain(upper), strict=True)),
        "hovertemplate": f"%{{y:{shown_as}}} (%{{customdata[0]:{shown_as}}} to "
        f"%{{customdata[1]:{shown_as}}})",
    }
    fill = {"fill": "tonexty", "fillcolor": translucent(colour, 0.18)}
    return [
        line(table[x], lower, name, colour) | edge,
        line(table[x], upper, name, colour) | edge | fill,
        line(table[x], table["value"], name, colour, **hover | more),
    ]


def readable_range(table: pd.DataFrame, style: Style, reach: float = 4.0) -> dict[str, Any]:
    """Limit the axis to `reach` times the largest median, as explosive draws stretch a band."""
    limit = reach * table["value"].abs().max()
    lower, upper = (table[column] for column in style.band_columns)
    if not limit or max(-lower.min(), upper.max()) <= limit:
        return {}
    lowest, highest = max(min(lower.min(), 0), -limit), min(max(upper.max(), 0), limit)
    return {"range": [lowest - 0.03 * (highest - lowest), highest + 0.03 * (highest - lowest)]}


def level(value: float, colour: str, label: str = "") -> dict[str, Any]:
    """Draw a dotted horizontal line."""
    place = {"xref": "x domain", "x0": 0, "x1": 1, "yref": "y", "y0": value, "y1": value}
    look = {"line": {"color": colour, "width": 1, "dash": "dot"}, "showlegend": bool(label)}
    return {"type": "line", "name": label, **place, **look}


def moment(date: object, colour: str, label: str) -> dict[str, Any]:
    """Draw a vertical line at a date."""
    place = {"xref": "x", "x0": str(date), "x1": str(date), "yref": "y domain", "y0": 0, "y1": 1}
    look = {"line": {"color": colour, "width": 1.25}, "name": label, "showlegend": True}
    return {"type": "line", **place, **look}


def span(
    start: object, end: object, colour: str, top: float = 1, bottom: float = 0
) -> dict[str, Any]:
    """Shade a stretch of the x axis."""
    across = {"xref": "x", "x0": str(start), "x1": str(end)}
    upward = {"yref": "y domain", "y0": bottom, "y1": top}
    look = {"fillcolor": colour, "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", **across, **upward, **look}


def time_panel(traces: list[Trace], dates: pd.Series, style: Style, **more: Any) -> Panel:
    """Make a panel over time, with recessions shaded. A month is drawn at its first day."""
    first, last = dates.min(), dates.max()
    panel, monthly = Panel(traces, **more), (dates.dt.day == 1).all()
    named = "%Y Q%q" if style.period == "quarter" else "%B %Y"
    panel.x = {
        "type": "date",
        "range": [str(first - HALF_MONTH), str(last + HALF_MONTH)],
        "hoverformat": named if monthly else "%-d %B %Y",
    } | panel.x
    economy, colour = style.economy, style.palette.recession
    name = economy.recession_name or capitalised(f"{economy.adjective} recession".strip())
    entry = {"name": name, "legendgroup": "recession"}
    recessions = [
        span(pd.Timestamp(peak) + HALF_MONTH, pd.Timestamp(trough) + HALF_MONTH, colour) | entry
        for peak, trough in economy.recessions
        if pd.Timestamp(trough) >= first and pd.Timestamp(peak) < last
    ]
    panel.shapes += [shape | {"showlegend": i == 0} for i, shape in enumerate(recessions)]
    return panel
