"""An exhibit's slides: the chart on the left, and what to make of it on the right."""

from dataclasses import replace
from typing import Any

from components.reports.content import Exhibit
from components.reports.slides import prose
from components.reports.slides.canvas import HEIGHT, WIDTH, Box, Canvas
from components.reports.slides.figure import draw_figure, slide_parts
from components.reports.slides.paint import PALETTE, Stroke
from components.reports.slides.prose import Paragraph
from components.reports.text import COMMENT_HEADING

MARGIN = 36
TITLE = Box(MARGIN, 38, WIDTH - 2 * MARGIN, 32)
PAGE_NUMBER = Box(WIDTH - MARGIN - 30, HEIGHT - 30, 30, 14)
_TOP, _SIDE, _GUTTER, _INSET = 80, 216, 22, 8
_CHART_WIDTH, _FOOT_WIDTH = TITLE.width - _SIDE - _GUTTER, TITLE.width - 40
_RULE, _WARNING_INK, _WARNING_FILL = Stroke("#d5dae1", 0.75), "#a34700", "#fcf1e8"


def _present(*paragraphs: Paragraph) -> list[Paragraph]:
    """Return the paragraphs that have any text."""
    return [replace(one, text=one.text.strip()) for one in paragraphs if one.text.strip()]


def _footer(exhibit: Exhibit) -> tuple[list[Paragraph], Box]:
    lines = _present(
        Paragraph(exhibit.chart.note, 9, PALETTE.muted),
        Paragraph(exhibit.source, 8.5, PALETTE.muted, before=2),
    )
    lines = prose.shrunk(lines, _FOOT_WIDTH, 70, 0.8)
    needed = prose.height(lines, _FOOT_WIDTH)
    return lines, Box(MARGIN, PAGE_NUMBER.bottom - needed, _FOOT_WIDTH, needed)


def _new_slide(deck: Any, exhibit: Exhibit, number: int, suffix: str) -> Canvas:
    canvas = Canvas(deck)
    title = Paragraph(exhibit.chart.title + suffix, 24, bold=True)
    canvas.text("Title", TITLE, prose.shrunk([title], TITLE.width, TITLE.height, 0.5), anchor="ctr")
    subject = Paragraph(f"Exhibit {number}  ·  {exhibit.subject}", 11, PALETTE.calm, bold=True)
    box = TITLE._replace(top=12, height=26)
    canvas.text("Subject", box, prose.shrunk([subject], box.width, box.height, 0.7), anchor="b")
    lines, box = _footer(exhibit)
    canvas.shape("Rule", Box(MARGIN, box.top - 6, TITLE.width, 0), "", _RULE, "line")
    canvas.text("Note and source", box, lines, anchor="b")
    canvas.page_number(PAGE_NUMBER)
    return canvas


def _warnings(exhibit: Exhibit) -> list[Paragraph]:
    texts = _present(*(Paragraph(text, 12, before=3) for text in exhibit.warnings))
    return [Paragraph("Warning", 12, _WARNING_INK, bold=True), *texts] if texts else []


def _commentary(exhibit: Exhibit) -> list[Paragraph]:
    comment = _present(Paragraph(exhibit.comment, 12, before=3))
    heading = [Paragraph(COMMENT_HEADING, 11, PALETTE.calm, True, before=14)] if comment else []
    return [*_present(Paragraph(exhibit.finding, 14)), *heading, *comment]


def _draw_side(canvas: Canvas, exhibit: Exhibit, box: Box) -> list[Paragraph]:
    """Write the warnings, then the finding and comment. Return what there was no room for."""
    warnings, commentary, inner = _warnings(exhibit), _commentary(exhibit), box.width - 2 * _INSET
    frame = 2 * _INSET + 12 if warnings else 0
    fitted = prose.shrunk([*warnings, *commentary], inner, box.height - frame, 0.79)
    shown, rest = prose.divide(fitted, inner, box.height - frame - 16)
    if prose.height(fitted, inner) <= box.height - frame:
        shown, rest = fitted, []
    elif shown[-1].text == COMMENT_HEADING:
        rest.insert(0, shown.pop())
    warned, said = shown[: len(warnings)], shown[len(warnings) :]
    if rest:
        said.append(Paragraph("Continued after the chart.", 9, PALETTE.muted, before=5))
    if warned:
        notice = box._replace(height=prose.height(warned, inner) + 2 * _INSET)
        canvas.text("Warnings", notice, warned, fill=_WARNING_FILL, inset=_INSET)
        canvas.shape("Warning edge", notice._replace(width=2.5), PALETTE.stress)
        box = Box(box.left, notice.bottom + 12, box.width, max(0, box.bottom - notice.bottom - 12))
    canvas.text("Finding and comment", box, said)
    return [replace(one, size=13) for one in rest]


def add_exhibit(deck: Any, exhibit: Exhibit, number: int) -> None:
    bottom = _footer(exhibit)[1].top - 12
    subtitle = _present(Paragraph(exhibit.chart.subtitle, 12, PALETTE.muted))
    subtitle = prose.shrunk(subtitle, _CHART_WIDTH, 44, 0.75)
    above = Box(MARGIN, _TOP - 6, _CHART_WIDTH, prose.height(subtitle, _CHART_WIDTH))
    area = Box(MARGIN, above.bottom + 8, _CHART_WIDTH, bottom - above.bottom - 8)
    side = Box(TITLE.right - _SIDE, _TOP, _SIDE, bottom - _TOP)
    parts, rest = slide_parts(exhibit.chart.figure, area.height), []
    for i, part in enumerate(parts, 1):
        suffix = f" ({i} of {len(parts)})" if len(parts) > 1 else ""
        canvas = _new_slide(deck, exhibit, number, suffix)
        canvas.text("Subtitle", above, subtitle)
        divider = side._replace(left=side.left - _GUTTER / 2 - 2, width=0)
        canvas.shape("Rule", divider, "", _RULE, "line")
        rest = _draw_side(canvas, exhibit, side)
        draw_figure(canvas, part, area, exhibit.chart.title)
    while rest:
        shown, rest = prose.divide(rest, _CHART_WIDTH, side.height)
        canvas = _new_slide(deck, exhibit, number, " (continued)")
        canvas.text("Finding and comment", side._replace(left=MARGIN, width=_CHART_WIDTH), shown)
