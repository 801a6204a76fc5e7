"""One slide, onto which text, shapes and charts are placed."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from pptx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from pptx.opc.package import Part
from pptx.opc.packuri import PackURI
from pptx.oxml import parse_xml

from components.reports.slides import paint
from components.reports.slides.paint import NAMESPACES, PALETTE, Stroke, emu
from components.reports.slides.prose import Paragraph
from components.reports.text import markup

WIDTH, HEIGHT = 960, 540


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def xml(self) -> str:
        left, top, width, height = map(emu, self)
        return f'<a:off x="{left}" y="{top}"/><a:ext cx="{width}" cy="{height}"/>'


def _preset(name: str) -> str:
    return f'<a:prstGeom prst="{name}"><a:avLst/></a:prstGeom>'


def _body(content: str, anchor: str = "t", inset: float = 0) -> str:
    insets = " ".join(f'{side}Ins="{emu(inset)}"' for side in "ltrb")
    settings = f'<a:bodyPr wrap="square" {insets} anchor="{anchor}"><a:noAutofit/></a:bodyPr>'
    return f"<p:txBody>{settings}{content}</p:txBody>"


class Canvas:
    def __init__(self, deck: Any) -> None:
        self._slide = deck.slides.add_slide(deck.slide_layouts[0])
        self._number, self._last_id = len(deck.slides), 1
        self._tree = self._slide.shapes._spTree
        for placeholder in list(self._slide.placeholders):
            self._tree.remove(placeholder._element)

    def _identity(self, name: str, description: str = "") -> str:
        self._last_id += 1
        name, description = markup(name), markup(description)
        return f'<p:cNvPr id="{self._last_id}" name="{name}" descr="{description}"/>'

    def _add(self, name: str, box: Box, look: str, body: str = "", role: str = "") -> None:
        about = f"<p:nvSpPr>{self._identity(name)}<p:cNvSpPr/><p:nvPr>{role}</p:nvPr></p:nvSpPr>"
        shape = f"<p:spPr><a:xfrm>{box.xml()}</a:xfrm>{look}</p:spPr>"
        self._tree.append(parse_xml(f"<p:sp {NAMESPACES}>{about}{shape}{body}</p:sp>"))

    def shape(
        self, name: str, box: Box, fill: str, stroke: Stroke | None = None, outline: str = "rect"
    ) -> None:
        """`outline` is a preset's name, or the XML of a geometry."""
        geometry = outline if outline.startswith("<") else _preset(outline)
        self._add(name, box, geometry + paint.fill_xml(fill) + paint.stroke_xml(stroke))

    def text(
        self,
        name: str,
        box: Box,
        paragraphs: Sequence[Paragraph],
        align: str = "l",
        anchor: str = "t",
        fill: str = "",
        inset: float = 0,
    ) -> None:
        if paragraphs:
            body = _body("".join(one.xml(align) for one in paragraphs), anchor, inset)
            role = '<p:ph type="title"/>' if name == "Title" else ""
            self._add(name, box, _preset("rect") + paint.fill_xml(fill), body, role)

    def page_number(self, box: Box) -> None:
        field = (
            '<a:p><a:pPr algn="r"/><a:fld id="{B6F15528-21DE-4FAA-801E-634DDDAF4B2B}" '
            f'type="slidenum">{paint.font_xml("rPr", 9, PALETTE.muted)}'
            f"<a:t>{self._number}</a:t></a:fld></a:p>"
        )
        self._add("Slide number", box, _preset("rect"), _body(field, "b"))

    def chart(self, description: str, box: Box, chart: str, workbook: bytes) -> None:
        """Add a chart's XML and workbook directly, since python-pptx cannot mix kinds of series."""
        identity, package = self._identity("Chart", description), self._slide.part.package
        key = f"{self._number}{self._last_id:04}"
        address = PackURI(f"/ppt/charts/chart{key}.xml")
        part = Part(address, CONTENT_TYPE.DML_CHART, package, chart.encode())
        address = PackURI(f"/ppt/embeddings/Microsoft_Excel_Sheet{key}.xlsx")
        data = Part(address, CONTENT_TYPE.SML_SHEET, package, workbook)
        part.relate_to(data, RELATIONSHIP_TYPE.PACKAGE)  # The chart's XML calls this rId1.
        link = self._slide.part.relate_to(part, RELATIONSHIP_TYPE.CHART)
        self._tree.append(
            parse_xml(
                f"<p:graphicFrame {NAMESPACES}><p:nvGraphicFramePr>{identity}<p:cNvGraphicFramePr/>"
                f"<p:nvPr/></p:nvGraphicFramePr><p:xfrm>{box.xml()}</p:xfrm><a:graphic>"
                '<a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/chart">'
                f'<c:chart r:id="{link}"/></a:graphicData></a:graphic></p:graphicFrame>'
            )
        )
