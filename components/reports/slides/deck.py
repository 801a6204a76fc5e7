"""The deck: its theme, a first slide with the summary, and the exhibits."""

import io
import re
from datetime import datetime, time
from typing import Any

from pptx import Presentation
from pptx.opc.constants import RELATIONSHIP_TYPE

from components.reports.content import Briefing
from components.reports.slides import prose
from components.reports.slides.canvas import HEIGHT, WIDTH, Box, Canvas
from components.reports.slides.exhibit import MARGIN, PAGE_NUMBER, TITLE, add_exhibit
from components.reports.slides.paint import PALETTE, emu
from components.reports.slides.prose import Paragraph
from components.reports.text import clean
from runs.findings.wording import day

_BANNER = Box(0, 0, 340, HEIGHT)
_SUMMARY = Box(_BANNER.right + 44, 44, WIDTH - _BANNER.right - 92, HEIGHT - 88)


def _restyle(master: Any) -> None:
    """Set the deck's fonts and colours, so that whatever the analyst adds to it matches."""
    theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    text = theme.blob.decode().replace('latin typeface="Calibri"', f'latin typeface="{prose.FONT}"')
    for i, colour in enumerate((PALETTE.calm, PALETTE.stress, *PALETTE.others[:4]), 1):
        accent = rf'(<a:accent{i}>\s*<a:srgbClr val=")\w+'
        text = re.sub(accent, rf"\g<1>{colour[1:].upper()}", text)
    theme._blob = text.encode()
    for style in master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr"):
        style.set("algn", "l")
        style.find("{*}defRPr").attrib.update({"sz": "2400", "b": "1"})


def _blank_deck() -> Any:
    deck: Any = Presentation()
    stretch = emu(WIDTH) / deck.slide_width
    deck.slide_width, deck.slide_height = emu(WIDTH), emu(HEIGHT)
    deck.element.sldSz.attrib.pop("type", None)  # The template declares a shape of 4:3.
    for layout in list(deck.slide_layouts):
        if layout.name != "Title Only":
            deck.slide_layouts.remove(layout)
    for i, shape in enumerate(deck.slide_master.placeholders):
        place = (round(shape.left * stretch), shape.top, round(shape.width * stretch), shape.height)
        shape.left, shape.top, shape.width, shape.height = place if i else map(emu, TITLE)
    _restyle(deck.slide_master)
    return deck


def _add_summary(deck: Any, briefing: Briefing) -> None:
    rest = [Paragraph(text.strip(), 17, before=12) for text in briefing.summary if text.strip()]
    rest = prose.shrunk(rest, _SUMMARY.width, _SUMMARY.height, 0.7)
    box = Box(MARGIN, 44, _BANNER.width - 2 * MARGIN, 236)
    title = Paragraph(briefing.title, 32, PALETTE.surface, bold=True)
    while rest or not len(deck.slides):
        canvas = Canvas(deck)
        canvas.shape("Banner", _BANNER, PALETTE.calm)
        canvas.text("Title", box, prose.shrunk([title], box.width, box.height, 0.3), anchor="b")
        canvas.shape("Rule", Box(MARGIN, box.bottom + 16, 48, 2), PALETTE.surface)
        written = Paragraph(day(briefing.day), 16, "#dbe7f5")
        canvas.text("Date", Box(MARGIN, box.bottom + 32, box.width, 24), [written])
        shown, rest = prose.divide(rest, _SUMMARY.width, _SUMMARY.height)
        canvas.text("Summary", _SUMMARY, shown, anchor="ctr")
        if len(deck.slides) > 1:
            canvas.page_number(PAGE_NUMBER)


def write(briefing: Briefing) -> bytes:
    deck, file = _blank_deck(), io.BytesIO()
    about = deck.core_properties
    about.title, about.comments = clean(briefing.title)[:255], ""
    about.author = about.last_modified_by = "Stressboard"
    about.created = about.modified = datetime.combine(briefing.day, time())
    _add_summary(deck, briefing)
    for number, exhibit in enumerate(briefing.exhibits, 1):
        add_exhibit(deck, exhibit, number)
    deck.save(file)
    return file.getvalue()
