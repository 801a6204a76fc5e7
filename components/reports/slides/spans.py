"""Stretches of time in named rows."""

from typing import NamedTuple

from components.reports.slides.marks import Mark, each
from components.reports.slides.paint import channels
from components.reports.slides.panels import SlidePanel


class Span(NamedTuple):
    start: float
    end: float
    row: float
    thickness: float
    colour: str


def _spans(mark: Mark, a_point: float) -> list[Span]:
    edge = a_point * mark.stroke.width / 2 if mark.stroke else 0  # It keeps a short span visible.
    count = len(mark.x)
    looks = each(mark.trace.get("width", 0.8), count), mark.colours or each(mark.fill, count)
    return list(map(Span, mark.base - edge, mark.x + edge, mark.y, *looks))


def _uncovered(span: Span, cover: Span) -> list[Span]:
    apart = cover.row != span.row or cover.end <= span.start or cover.start >= span.end
    if apart or cover.thickness < span.thickness or channels(cover.colour)[3] < 1:
        return [span]
    sides = span._replace(end=cover.start), span._replace(start=cover.end)
    return [side for side in sides if side.start < side.end]


def visible_spans(panel: SlidePanel, mark: Mark, a_point: float) -> list[Span]:
    """Return a mark's spans less what later marks hide, as programs differ on which lies on top.

    `a_point` is how much of the x axis one point of the slide covers.
    """
    spans, marks = _spans(mark, a_point), panel.of("span")
    for later in marks[marks.index(mark) + 1 :]:
        for cover in _spans(later, a_point):
            spans = [part for span in spans for part in _uncovered(span, cover)]
    return spans
