"""Plotly's traces, read into the few kinds of mark that a slide can draw."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from components.reports.slides.paint import PALETTE, Dot, Stroke, UnsupportedFigureError, faded
from components.reports.text import from_plotly

Numbers = NDArray[np.float64]
Kind = Literal["line", "band", "area", "column", "bar", "span", "heat"]

EPOCH = pd.Timestamp("1899-12-30")  # This is day 0 of a spreadsheet.
POINTS_A_PIXEL = 0.85
_SYMBOLS = {name: name for name in ("diamond", "square", "triangle", "x", "star")}
_SYMBOLS |= {"cross": "plus", "line": "dash"}


@dataclass(eq=False)
class Mark:
    """A mark is one trace, reduced to what a slide needs.

    `base` is the other end of a band or a span. `colours` is filled only if they differ from point
    to point, and `labels` pairs each point's text with its position in Plotly's words.
    """

    kind: Kind
    name: str
    x: Numbers  # Dates are a spreadsheet's day numbers.
    y: Numbers
    trace: dict[str, Any]
    base: Numbers = field(default_factory=lambda: np.empty(0))
    stroke: Stroke | None = None
    dot: Dot | None = None
    fill: str = ""
    colours: list[str] = field(default_factory=list)
    labels: list[tuple[str, str]] = field(default_factory=list)

    @property
    def stack(self) -> str:
        return str(self.trace.get("stackgroup") or "")


def numbers(values: Sequence[Any], dated: bool = False) -> Numbers:
    if dated:
        moments = pd.to_datetime(list(values), format="ISO8601")
        return np.asarray((moments - EPOCH) / pd.Timedelta(days=1), dtype=float)
    try:
        read = np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise UnsupportedFigureError("an axis of neither numbers nor dates") from error
    return np.where(np.isfinite(read), read, np.nan)


def each(value: Any, count: int) -> list[Any]:
    """Return a setting for each point, since Plotly takes most either once or point by point."""
    return list(value) if isinstance(value, list | tuple | np.ndarray) else [value] * count


def read_stroke(line: dict[str, Any], colour: str, opacity: float = 1) -> Stroke | None:
    width, colour = line.get("width", 2), faded(line.get("color", colour), opacity)
    return Stroke(colour, width * POINTS_A_PIXEL, line.get("dash", "solid")) if width else None


def _labels(trace: dict[str, Any], count: int, usual: str) -> list[tuple[str, str]]:
    if trace.get("texttemplate") not in (None, "", "%{text}"):
        raise UnsupportedFigureError("labels made from a template")
    places = each(trace.get("textposition", usual), count)
    return [
        ("" if text is None or place == "none" else from_plotly(text).strip(), place)
        for text, place in zip(each(trace.get("text"), count), places, strict=False)
    ]


def _marker_colour(mark: Mark, usual: str) -> str:
    marker = mark.trace.get("marker", {})
    colours = each(marker.get("color", usual), max(1, len(mark.x)))
    opacities = each(marker.get("opacity", 1), len(colours))
    whole = mark.trace.get("opacity", 1)
    colours = [faded(str(c), o * whole) for c, o in zip(colours, opacities, strict=True)]
    mark.colours = colours if len(set(colours)) > 1 else []
    return colours[0] if colours else usual


def _read_scatter(mark: Mark, previous: Mark | None, colour: str) -> None:
    trace, line = mark.trace, mark.trace.get("line", {})
    mode, opacity = trace.get("mode", "lines"), trace.get("opacity", 1)
    if "lines" in mode:
        mark.stroke = read_stroke(line, colour, opacity)
    if "markers" in mode:
        marker, fill = trace.get("marker", {}), _marker_colour(mark, line.get("color", colour))
        symbol = str(marker.get("symbol", "circle"))
        outline = read_stroke({"width": 0} | marker.get("line", {}), PALETTE.ink)
        if "open" in symbol:
            fill, outline = "", Stroke(fill, outline.width if outline else 1)
        elif symbol.endswith("thin") and outline:
            fill = outline.colour
        size = float(np.max(marker.get("size", 6))) * POINTS_A_PIXEL
        mark.dot = Dot(fill, size, _SYMBOLS.get(symbol.split("-")[0], "circle"), outline)
    if "text" in mode:
        mark.labels = _labels(trace, len(mark.x), "middle center")
    fill = trace.get("fill") or ("tonexty" if mark.stack else "none")
    if fill == "none":
        return
    mark.fill = faded(trace.get("fillcolor") or faded(line.get("color", colour), 0.5), opacity)
    if fill == "tozeroy" or (mark.stack and fill == "tonexty"):
        mark.kind = "area"
    elif fill == "tonexty" and previous and np.array_equal(previous.x, mark.x):
        mark.kind, mark.base = "band", previous.y
    else:
        raise UnsupportedFigureError(f"the fill '{fill}' of '{mark.name}'")


def read_mark(trace: dict[str, Any], dated: bool, previous: Mark | None, colour: str) -> Mark:
    kind, name = trace.get("type", "scatter"), from_plotly(trace.get("name", ""))
    if kind not in ("scatter", "bar", "heatmap") or "x" not in trace or "y" not in trace:
        raise UnsupportedFigureError(f"a trace of the kind '{kind}'")
    lying, based = trace.get("orientation") == "h", trace.get("base") is not None
    x = numbers(trace["x"], dated and not based)
    mark = Mark("line", name, x, numbers(trace["y"]), trace)
    if kind == "heatmap":
        mark.kind = "heat"
    elif kind == "scatter":
        _read_scatter(mark, previous, colour)
    elif based and not lying:
        raise UnsupportedFigureError("vertical bars that do not start at zero")
    else:
        mark.kind = "span" if based else "bar" if lying else "column"
        mark.fill, mark.labels = _marker_colour(mark, colour), _labels(trace, len(x), "auto")
        mark.stroke = read_stroke({"width": 0} | trace.get("marker", {}).get("line", {}), mark.fill)
        if based:  # On a date axis, a bar's length is in milliseconds.
            mark.base = numbers(each(trace["base"], len(x)), dated)
            mark.x = mark.base + x / (86_400_000 if dated else 1)
    return mark
