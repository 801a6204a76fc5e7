"""Read a Plotly figure into panels, each with its axes, marks, shapes and title."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Self

from components.reports.slides.marks import Mark, numbers, read_mark, read_stroke
from components.reports.slides.paint import PALETTE, Dot, Stroke, UnsupportedFigureError, faded
from components.reports.split import Figure, axis_key, row_window
from components.reports.text import from_plotly

Pair = tuple[float, float]


@dataclass(frozen=True)
class Shape:
    """A line, a shaded rectangle or a ring."""

    name: str
    x: Pair
    y: Pair
    relative: tuple[bool, bool]  # These say whether x and y are shares of the panel.
    listed: bool
    stroke: Stroke | None = None
    fill: str = ""
    dot: Dot | None = None

    def placed(self, across: Pair, up: Pair) -> Self | None:
        """Return the shape in the axes' units and cut to their ranges, or None if it is outside."""
        sides = []
        for ends, share, limits in zip((self.x, self.y), self.relative, (across, up), strict=True):
            low, high = limits
            first, last = (low + end * (high - low) if share else end for end in ends)
            low, high = sorted(limits)
            if max(first, last) < low - 1e-9 or min(first, last) > high + 1e-9:
                return None
            sides.append((min(max(first, low), high), min(max(last, low), high)))
        return replace(self, x=sides[0], y=sides[1])


@dataclass(eq=False)
class SlidePanel:
    x: dict[str, Any]
    y: dict[str, Any]
    barmode: str
    dated: bool
    title: str = ""  # It still has Plotly's tags.
    marks: list[Mark] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)

    def of(self, *kinds: str) -> list[Mark]:
        return [mark for mark in self.marks if mark.kind in kinds]

    def shapes_within(self, across: Pair, up: Pair) -> list[Shape]:
        return [placed for shape in self.shapes if (placed := shape.placed(across, up))]

    @property
    def heading(self) -> str:
        return from_plotly(self.title).replace("\n", ", ")

    @property
    def rows(self) -> dict[int, str]:
        """Return the names in view by row, if the panel has one row for each name."""
        named = dict(zip(self.y.get("tickvals", ()), self.y.get("ticktext", ()), strict=False))
        return {row: from_plotly(named.get(row, "")) for row in row_window(self.y)}


def _read_shape(shape: dict[str, Any], dated: bool) -> Shape:
    kind, opacity = shape.get("type"), shape.get("opacity", 1)
    across, up = (shape.get(ref, "").endswith(("domain", "paper")) for ref in ("xref", "yref"))
    ring = kind == "circle" and shape.get("xsizemode") == shape.get("ysizemode") == "pixel"
    upright = kind == "line" and (shape["x0"] == shape["x1"] or shape["y0"] == shape["y1"])
    if not (ring or upright or kind == "rect"):
        raise UnsupportedFigureError(f"this shape of the kind '{kind}'")
    ends = ("anchor", "anchor") if ring else ("0", "1")
    x0, x1 = numbers([shape[f"x{end}"] for end in ends], dated and not across)
    y0, y1 = numbers([shape[f"y{end}"] for end in ends])
    name = from_plotly(shape.get("name") or shape.get("label", {}).get("text", ""))
    listed = bool(shape.get("showlegend") or shape.get("label"))
    read = Shape(name, (x0, x1), (y0, y1), (across, up), listed)
    stroke = read_stroke(shape.get("line", {}), PALETTE.ink, opacity)
    if ring:
        return replace(read, dot=Dot("", 0.85 * abs(shape["x1"] - shape["x0"]), outline=stroke))
    if kind == "line":
        return replace(read, stroke=stroke)
    if "fillcolor" not in shape:
        raise UnsupportedFigureError("a rectangle that is not shaded")
    return replace(read, fill=faded(shape["fillcolor"], opacity))


def _new_panel(layout: dict[str, Any], trace: dict[str, Any]) -> SlidePanel:
    x, y = (
        {"domain": [0, 1]} | layout.get(axis_key(trace.get(f"{side}axis", side)), {})
        for side in "xy"
    )
    if "matches" in x:
        x["range"] = layout[axis_key(x["matches"])].get("range")
    if x.get("type", "date") not in ("date", "linear") or y.get("type", "linear") != "linear":
        raise UnsupportedFigureError("an axis that is not linear")
    if "overlaying" in x or "overlaying" in y:
        raise UnsupportedFigureError("a second axis over a panel")
    dated = x.get("type") == "date" or any(isinstance(v, str) for v in trace.get("x", ()))
    return SlidePanel(x, y, layout.get("barmode", "group"), dated)


def _owners(item: dict[str, Any], panels: dict[tuple[str, str], SlidePanel]) -> list[SlidePanel]:
    x, y = (item.get(f"{side}ref", side).split()[0] for side in "xy")
    return [one for key, one in panels.items() if x in (key[0], "paper") and y in (key[1], "paper")]


def _is_title(note: dict[str, Any], panel: SlidePanel) -> bool:
    corner = (panel.x["domain"][0], panel.y["domain"][1])
    return note.get("xref") == note.get("yref") == "paper" and all(
        math.isclose(note[side], at, abs_tol=1e-6) for side, at in zip("xy", corner, strict=True)
    )


def read_panels(figure: Figure) -> tuple[list[SlidePanel], list[str]]:
    """Return the panels, and the text of any annotations other than their titles."""
    layout, remarks = figure["layout"], []
    panels: dict[tuple[str, str], SlidePanel] = {}
    for i, trace in enumerate(figure["data"]):
        key = (trace.get("xaxis", "x"), trace.get("yaxis", "y"))
        if key not in panels:
            panels[key] = _new_panel(layout, trace)
        panel, colour = panels[key], PALETTE.others[i % len(PALETTE.others)]
        previous = panel.marks[-1] if panel.marks else None
        panel.marks.append(read_mark(trace, panel.dated, previous, colour))
    for shape in layout["shapes"]:
        for panel in _owners(shape, panels):
            panel.shapes.append(_read_shape(shape, panel.dated))
    for note in layout["annotations"]:
        titled = next((one for one in panels.values() if _is_title(note, one)), None)
        if titled and not titled.title:
            titled.title = note["text"]
        elif _owners(note, panels):
            remarks.append(from_plotly(note["text"]))
    return list(panels.values()), remarks
