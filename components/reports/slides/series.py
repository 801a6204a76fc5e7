"""A native chart's series. PowerPoint refuses elements that are out of the schema's order."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from components.reports.slides.paint import PALETTE, Dot, Stroke, font_xml, look, rich, tags
from components.reports.slides.sheet import Column
from components.reports.text import markup

LABEL_SIZE = 9
TICK = Dot(PALETTE.muted, 3, "plus")
_SHOWN = ("LegendKey", "Val", "CatName", "SerName", "Percent", "BubbleSize")


@dataclass(frozen=True)
class Label:
    text: str
    position: str
    colour: str = PALETTE.muted


@dataclass(eq=False)
class ChartSeries:
    kind: Literal["area", "bar", "line", "scatter"]
    x: Column
    y: Column
    stroke: Stroke | None = None
    fill: str = ""
    dot: Dot | None = None
    colours: dict[int, str] = field(default_factory=dict)
    labels: dict[int, Label] = field(default_factory=dict)
    rise: float = 0  # A line chart draws an upright line as an error bar of this height.


def point_label(text: str, position: str, colour: str) -> Label:
    """Place a label as Plotly does. PowerPoint has no corners, so an empty line shifts the text."""
    sides = {"left": "l", "right": "r", "top": "t", "bottom": "b"}
    side = next((side for word, side in sides.items() if word in position), "ctr")
    if side in "lr" and "bottom" in position:
        text = f" \n{text}"
    if side in "lr" and "top" in position:
        text = f"{text}\n "
    return Label(text, side, colour)


def reference(column: Column) -> str:
    """Refer to a column's cells, with the copy of their values from which PowerPoint draws."""
    letter, count = column.letter, len(column.values)
    cells = f"<c:f>Sheet1!${letter}$2:${letter}${max(1, count) + 1}</c:f>"
    numeric = isinstance(column.values, np.ndarray)
    written = column.written if numeric else [(i, markup(text)) for i, text in column.written]
    points = tags(ptCount=count) + "".join(
        [f'<c:pt idx="{i}"><c:v>{text}</c:v></c:pt>' for i, text in written]
    )
    if not numeric:
        return f"<c:strRef>{cells}<c:strCache>{points}</c:strCache></c:strRef>"
    code = "<c:formatCode>{}</c:formatCode>".format("yyyy\\-mm\\-dd" if column.dated else "General")
    return f"<c:numRef>{cells}<c:numCache>{code}{points}</c:numCache></c:numRef>"


def _marker(dot: Dot | None) -> str:
    if dot is None:
        return f"<c:marker>{tags(symbol='none')}</c:marker>"
    shape = tags(symbol=dot.symbol, size=min(72, max(2, round(dot.size))))
    strokes_only = dot.symbol in ("x", "plus", "star")
    outline = dot.outline or (Stroke(dot.fill) if strokes_only else None)
    return f"<c:marker>{shape}{look('' if strokes_only else dot.fill, outline)}</c:marker>"


def _points(series: ChartSeries) -> str:
    def point(colour: str) -> str:
        if series.kind == "bar":
            return tags(invertIfNegative=0) + look(colour, series.stroke)
        return _marker(series.dot and replace(series.dot, fill=colour))

    colours = sorted(series.colours.items())
    return "".join(f"<c:dPt>{tags(idx=i)}{point(colour)}</c:dPt>" for i, colour in colours)


def _labels(series: ChartSeries) -> str:
    def shown(value: bool) -> str:
        return tags(**{f"show{name}": int(value and name == "Val") for name in _SHOWN})

    def one(i: int, label: Label) -> str:
        unwrapped = 'wrap="none"'
        text = rich(label.text, LABEL_SIZE, label.colour, unwrapped)
        font = f"<a:p><a:pPr>{font_xml('defRPr', LABEL_SIZE, label.colour)}</a:pPr></a:p>"
        style = f"{look('', None)}<c:txPr><a:bodyPr {unwrapped}/>{font}</c:txPr>"
        place = tags(dLblPos=label.position)
        return f"<c:dLbl>{tags(idx=i)}{text}{style}{place}{shown(True)}</c:dLbl>"

    labels = "".join(one(i, label) for i, label in sorted(series.labels.items()) if label.text)
    return f"<c:dLbls>{labels}{shown(False)}</c:dLbls>" if labels else ""


def series_xml(series: ChartSeries, index: int, x_reference: str) -> str:
    name = f'{tags(ptCount=1)}<c:pt idx="0"><c:v>{markup(series.y.name)}</c:v></c:pt>'
    parts = [
        tags(idx=index, order=index),
        f"<c:tx><c:strRef><c:f>Sheet1!${series.y.letter}$1</c:f>",
        f"<c:strCache>{name}</c:strCache></c:strRef></c:tx>",
    ]
    drawn_as_line = series.kind in ("line", "scatter")
    if drawn_as_line:
        parts += [look(None, None if series.rise else series.stroke), _marker(series.dot)]
    else:
        parts.append(look(series.fill, series.stroke))
    if series.kind == "bar":
        parts.append(tags(invertIfNegative=0))
    parts += [_points(series), _labels(series)]
    if series.rise:
        bar = tags(errDir="y", errBarType="plus", errValType="fixedVal", noEndCap=1)
        bar += tags(val=series.rise)
        parts.append(f"<c:errBars>{bar}{look('', series.stroke)}</c:errBars>")
    x, y = ("xVal", "yVal") if series.kind == "scatter" else ("cat", "val")
    parts += [f"<c:{x}>{x_reference}</c:{x}><c:{y}>{reference(series.y)}</c:{y}>"]
    return f"<c:ser>{''.join(parts)}{tags(smooth=0) if drawn_as_line else ''}</c:ser>"
