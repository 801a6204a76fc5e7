"""Horizontal bars with a row a name, and what upright bars share with them."""

from collections.abc import Mapping, Sequence

import numpy as np

from components.reports.slides.canvas import Box
from components.reports.slides.marks import Mark, Numbers
from components.reports.slides.native import Axis, Native, axis_title, is_labelled
from components.reports.slides.paint import PALETTE, UnsupportedFigureError
from components.reports.slides.panels import Panel
from components.reports.slides.scales import Scale, given_range, value_scale
from components.reports.slides.series import Label, Series, point_label
from components.reports.slides.sheet import Sheet


def bar_grouping(panel: Panel, marks: Sequence[Mark], values: list[Numbers]) -> tuple[str, int]:
    """PowerPoint's grouping, and the bars' overlap in percent."""
    if not values or np.isfinite(values).sum(axis=0).max() <= 1:  # no two share a place
        labelled = any(text for mark in marks for text, _ in mark.labels)
        return "clustered" if labelled else "stacked", 100
    if panel.barmode == "stack" and (np.array(values) < 0).any():
        raise UnsupportedFigureError("negative bars stacked on positive ones")
    if panel.barmode in ("relative", "stack"):
        return "stacked", 100
    return "clustered", 100 if panel.barmode == "overlay" else 0


def _stack_ends(values: list[Numbers]) -> list[Numbers]:
    known = np.nan_to_num(np.array(values))
    return [known.clip(max=0).sum(axis=0), known.clip(min=0).sum(axis=0)]


def bar_reach(values: list[Numbers], grouping: str) -> Numbers:
    if not values:
        return np.empty(0)
    return np.concatenate([*(_stack_ends(values) if grouping == "stacked" else values), [0]])


def point_looks(
    series: Series, mark: Mark, points: Mapping[int, int], stacked: bool = False
) -> None:
    """Give the series its mark's colours and labels. `points` maps the one's to the other's."""
    colour = mark.trace.get("textfont", {}).get("color")
    colour = colour if isinstance(colour, str) else PALETTE.ink
    for slot, point in points.items():
        if mark.colours:
            series.colours[slot] = mark.colours[point]
        if point < len(mark.labels) and mark.labels[point][0]:
            text, place = mark.labels[point]
            # PowerPoint calls a file damaged if a stacked bar has a label outside its end.
            on_bar = "ctr" if stacked or place == "inside" else "outEnd"
            label = Label(text, on_bar, colour)
            series.labels[slot] = (
                label if series.kind == "bar" else point_label(text, place, colour)
            )


def lanes(panel: Panel) -> list[float]:
    """How far from their row's middle the bars lie. Each distance gets a category of its own."""
    found = {offset for mark in panel.of("bar") for offset in _places(mark)[1].tolist()}
    return sorted(found) or [0]


def slots_a_row(panel: Panel) -> int:
    """An empty one sets a row of several lanes off from the next."""
    return len(lanes(panel)) + (len(lanes(panel)) > 1)


def _places(mark: Mark) -> tuple[Numbers, Numbers]:
    rows = np.ceil(mark.y - 0.5)
    return rows, np.round(mark.y - rows, 3) + 0.0


def _points(panel: Panel, mark: Mark) -> dict[int, int]:
    rows, order, each = list(panel.rows), lanes(panel), slots_a_row(panel)
    placed = [
        (int(row - rows[0]) * each + order.index(offset), point)
        for point, (row, offset) in enumerate(zip(*_places(mark), strict=True))
        if rows[0] <= row <= rows[-1]
    ]
    if len(dict(placed)) < len(placed):
        raise UnsupportedFigureError(f"two bars of '{mark.name}' in the same place")
    return dict(placed)


def _labels_outside(native: Native, marks: Sequence[Mark], values: list[Numbers]) -> None:
    """Move the outermost labels of stacked bars onto unpainted bars that follow them."""
    bars, scale = list(native.series), native.second.scale
    for sign in (-1, 1):
        labels: dict[int, Label] = {}
        for slot in range(len(values[0])):
            side = [i for i, one in enumerate(values) if (one[slot] < 0) == (sign < 0)]
            side = [i for i in side if np.isfinite(values[i][slot])]
            if side and marks[side[-1]].trace.get("textposition") == "outside":
                label = bars[side[-1]].labels.pop(slot, None)
                labels |= {slot: Label(label.text, "inBase", label.colour)} if label else {}
        if labels:
            room = np.full(len(values[0]), np.nan)
            room[list(labels)] = sign * (scale.high - scale.low) / 10
            column = native.sheet.add("(labels)", room, helper=True)
            native.series.append(Series("bar", bars[0].x, column, labels=labels))


def bar_chart(panel: Panel, plot: Box) -> Native:
    if not panel.rows or panel.dated:
        raise UnsupportedFigureError("horizontal bars other than amounts in named rows")
    marks, sheet, each = panel.of("bar"), Sheet(), slots_a_row(panel)
    main = int(np.argmin(np.abs(lanes(panel))))
    names = [name if lane == main else "" for name in panel.rows.values() for lane in range(each)]
    rows, places = sheet.add("Name", names), [_points(panel, mark) for mark in marks]
    values = [np.full(len(names), np.nan) for _ in marks]
    for lengths, mark, points in zip(values, marks, places, strict=True):
        lengths[list(points)] = mark.x[list(points.values())]
    grouping, overlap = bar_grouping(panel, marks, values)
    series = []
    for lengths, mark, points in zip(values, marks, places, strict=True):
        listed = mark.trace.get("showlegend", True)
        column = sheet.add(mark.name if listed else panel.heading or mark.name, lengths)
        series.append(Series("bar", rows, column, mark.stroke, mark.fill))
        point_looks(series[-1], mark, points, grouping == "stacked")
    others = [mark.x for mark in panel.marks]  # of every row, so that all its slides share a scale
    others += [np.array(shape.x) for shape in panel.shapes if not shape.relative[0]]
    reach = np.concatenate([bar_reach(values, grouping), *others])
    scale, shown = value_scale(panel.x, reach, min(7, plot.width / 40)), is_labelled(panel.x)
    if (given := given_range(panel.x)) and scale.low > given[0] + 1e-9:
        scale.low -= scale.step  # the padding is room for labels
    if given and not shown:
        scale.low = given[0]
    down = Axis("cat", Scale(0, 1, 1 if main else each), "l", labelled=is_labelled(panel.y))
    down.reversed, down.at_zero, down.lined = True, True, bool(panel.x.get("zeroline"))
    across = Axis("val", scale, "b", axis_title(panel.x), shown, lined=shown)
    thickness = float(np.max(marks[0].trace.get("width", 0.8)))
    gap = 10 if each > 1 else min(500, max(0, round(100 / thickness - 100)))
    native = Native(sheet, series, down, across, grouping, gap, overlap)
    if grouping == "stacked":
        _labels_outside(native, marks, values)
    return native
