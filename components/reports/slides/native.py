"""A native chart: its series in groups, on one pair of axes."""

from dataclasses import dataclass
from typing import Any, Literal

from components.reports.slides.canvas import Box
from components.reports.slides.paint import NAMESPACES, PALETTE, Stroke, font_xml
from components.reports.slides.prose import text_width
from components.reports.slides.scales import Scale
from components.reports.slides.series import (
    LABEL_SIZE,
    Series,
    look,
    reference,
    rich,
    series_xml,
    tags,
)
from components.reports.slides.sheet import Sheet
from components.reports.text import from_plotly, markup

AXIS_STROKE = Stroke(PALETTE.muted, 0.75)
_AXIS_IDS = (501, 502)


@dataclass
class Axis:
    kind: Literal["cat", "date", "val"]
    scale: Scale
    side: Literal["b", "l"] = "b"
    title: str = ""
    labelled: bool = True
    lined: bool = False
    gridded: bool = False
    reversed: bool = False
    at_zero: bool = False  # whether it meets the other axis at zero, or at the edge
    base_unit: str = "days"


def axis_title(axis: dict[str, Any]) -> str:
    title = axis.get("title") or ""
    return from_plotly(title.get("text", "") if isinstance(title, dict) else title)


def is_labelled(axis: dict[str, Any]) -> bool:
    return bool(axis.get("visible", True) and axis.get("showticklabels", True))


def _title_place(axis: Axis, frame: Box, plot: Box) -> str:
    """Left to itself, a title could land on labels that the axis did not write."""
    if axis.side != "b":
        return ""
    left = plot.left + (plot.width - text_width(axis.title, LABEL_SIZE)) / 2 - frame.left
    x, y = max(0, left / frame.width), 1 - 16 / frame.height
    place = tags(xMode="edge", yMode="edge", x=f"{x:.5f}", y=f"{y:.5f}")
    return f"<c:layout><c:manualLayout>{place}</c:manualLayout></c:layout>"


@dataclass(eq=False)
class Native:
    sheet: Sheet
    series: list[Series]
    first: Axis  # of categories, dates or a scatter's x
    second: Axis
    grouping: str = "clustered"  # of bars, as are the next two
    gap: int = 0
    overlap: int = 100
    blanks: Literal["gap", "span"] = "gap"

    def _group(self, kind: str, members: str) -> str:
        before, after = {
            "area": (tags(grouping="stacked"), ""),
            "bar": (
                tags(barDir="bar" if self.first.side == "l" else "col", grouping=self.grouping),
                tags(gapWidth=self.gap, overlap=self.overlap),
            ),
            "line": (tags(grouping="standard"), tags(marker=1)),
            "scatter": (tags(scatterStyle="lineMarker"), ""),
        }[kind]
        axes = "".join(tags(axId=one) for one in _AXIS_IDS)
        content = before + tags(varyColors=0) + members + after + axes
        return f"<c:{kind}Chart>{content}</c:{kind}Chart>"

    def _axis(self, index: int, title_place: str) -> str:
        axis, other = (self.first, self.second)[:: -1 if index else 1]
        scale, muted = axis.scale, PALETTE.muted
        limits = "" if axis.kind == "cat" else tags(max=float(scale.high), min=float(scale.low))
        direction = tags(orientation="maxMin" if axis.reversed else "minMax")
        parts = [
            f"{tags(axId=_AXIS_IDS[index])}<c:scaling>{direction}{limits}</c:scaling>",
            tags(delete=0, axPos=axis.side),
        ]
        if axis.gridded:
            parts.append(
                f"<c:majorGridlines>{look('', Stroke(PALETTE.grid, 0.75))}</c:majorGridlines>"
            )
        if axis.title:
            turned = 'rot="-5400000" vert="horz"' if axis.side == "l" else ""
            title = rich(axis.title, LABEL_SIZE, muted, turned)
            parts.append(f"<c:title>{title}{title_place}{tags(overlay=0)}</c:title>")
        # With the rows reversed, the bottom of the chart is their high end.
        labels = ("high" if other.reversed else "low") if axis.labelled else "none"
        ticked = axis.lined and axis.labelled and not axis.at_zero
        between = any(one.kind == "bar" for one in self.series)
        parts += [
            f'<c:numFmt formatCode="{markup(scale.format)}" sourceLinked="0"/>',
            tags(
                majorTickMark="out" if ticked else "none", minorTickMark="none", tickLblPos=labels
            ),
            look("", AXIS_STROKE if axis.lined else None),
            '<c:txPr><a:bodyPr rot="0" vert="horz"/><a:p><a:pPr>',
            f"{font_xml('defRPr', LABEL_SIZE, muted)}</a:pPr></a:p></c:txPr>",
            tags(crossAx=_AXIS_IDS[1 - index]),
            tags(crosses="autoZero" if axis.at_zero else "max" if other.reversed else "min"),
        ]
        if axis.kind == "val":
            parts.append(
                tags(crossBetween="between" if between else "midCat", majorUnit=scale.step)
            )
        elif axis.kind == "date":
            parts.append(tags(auto=0, lblOffset=100, baseTimeUnit=axis.base_unit))
            parts.append(tags(majorUnit=scale.step, majorTimeUnit=scale.unit))
        else:
            skip = round(scale.step)
            parts.append(tags(auto=0, lblAlgn="ctr", lblOffset=100, tickLblSkip=skip))
            parts.append(tags(tickMarkSkip=skip, noMultiLvlLbl=1))
        return f"<c:{axis.kind}Ax>{''.join(parts)}</c:{axis.kind}Ax>"

    def xml(self, frame: Box, plot: Box) -> str:
        """The plot's place within its frame is fixed, so that panels line up."""
        references = {column: reference(column) for column in {one.x for one in self.series}}
        members = dict.fromkeys(("area", "bar", "line", "scatter"), "")
        ordered = sorted(self.series, key=lambda one: list(members).index(one.kind))
        for index, one in enumerate(ordered):
            members[one.kind] += series_xml(one, index, references[one.x])
        groups = "".join(self._group(kind, text) for kind, text in members.items() if text)
        axes = "".join(
            self._axis(i, _title_place(axis, frame, plot))
            for i, axis in enumerate((self.first, self.second))
        )
        place = tags(
            layoutTarget="inner",
            xMode="edge",
            yMode="edge",
            x=f"{(plot.left - frame.left) / frame.width:.5f}",
            y=f"{(plot.top - frame.top) / frame.height:.5f}",
            w=f"{plot.width / frame.width:.5f}",
            h=f"{plot.height / frame.height:.5f}",
        )
        return (
            f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?><c:chartSpace {NAMESPACES}>'
            f"{tags(date1904=0, roundedCorners=0)}<c:chart>{tags(autoTitleDeleted=1)}<c:plotArea>"
            f"<c:layout><c:manualLayout>{place}</c:manualLayout></c:layout>"
            f"{groups}{axes}{look('', None)}</c:plotArea>"
            f"{tags(plotVisOnly=1, dispBlanksAs=self.blanks)}</c:chart>{look('', None)}"
            f'<c:externalData r:id="rId1">{tags(autoUpdate=0)}</c:externalData></c:chartSpace>'
        )
