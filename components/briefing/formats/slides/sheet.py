"""The workbook inside a chart, which "Edit Data" opens.

It is written by hand, as a library takes seconds over a deck's hundreds of thousands of cells.
"""

import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from xlsxwriter.utility import xl_col_to_name

from components.briefing.formats.slides.marks import Numbers
from components.briefing.formats.text import markup

_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_DATE, _GREY, _HEAD = ' s="1"', ' s="2"', ' s="3"'
_GREY_MEANS = "Grey italics only help to draw the chart. They are not estimates or observations."


def _relations(**targets: str) -> str:
    links = "".join(
        f'<Relationship Id="rId{i}" Type="{_OFFICE}/{kind}" Target="{target}"/>'
        for i, (kind, target) in enumerate(targets.items(), 1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{links}</Relationships>'


_FIXED_PARTS = {
    "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types"><Default Extension="rels" '
    'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="xml" ContentType="application/xml"/>'
    f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>'
    f'<Override PartName="/xl/worksheets/sheet1.xml" ContentType="{_TYPE}.worksheet+xml"/>'
    f'<Override PartName="/xl/styles.xml" ContentType="{_TYPE}.styles+xml"/></Types>',
    "_rels/.rels": _relations(officeDocument="xl/workbook.xml"),
    "xl/_rels/workbook.xml.rels": _relations(
        worksheet="worksheets/sheet1.xml", styles="styles.xml"
    ),
    "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_OFFICE}"><bookViews><workbookView/>'
    '</bookViews><sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>',
    "xl/styles.xml": f'<styleSheet {_MAIN}><numFmts><numFmt numFmtId="164" '
    'formatCode="yyyy\\-mm\\-dd"/></numFmts><fonts>'
    + "".join(
        f'<font>{look}<sz val="11"/><color rgb="{colour}"/><name val="Calibri"/></font>'
        for look, colour in (("", "FF000000"), ("<i/>", "FF8C97A3"), ("<b/>", "FF000000"))
    )
    + '</fonts><fills><fill><patternFill patternType="none"/></fill><fill>'
    '<patternFill patternType="gray125"/></fill></fills><borders><border/></borders>'
    '<cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf numFmtId="0" fontId="0"/>'
    '<xf numFmtId="164" fontId="0" applyNumberFormat="1"/><xf fontId="1" applyFont="1"/>'
    '<xf fontId="2" applyFont="1" applyAlignment="1"><alignment wrapText="1"/></xf>'
    "</cellXfs></styleSheet>",
}


def _text_cell(address: str, text: str, style: str = "") -> str:
    """An inline string is never a formula. Excel would read "_x0041_" as "A"."""
    text = re.sub(r"_(?=x[0-9a-fA-F]{4}_)", "_x005F_", markup(text))
    return f'<c r="{address}"{style} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


@dataclass(eq=False)
class Column:
    letter: str
    name: str
    values: Numbers | Sequence[str]
    dated: bool = False
    formula: str = ""  # with # for the row's number
    helper: NDArray[np.bool_] | bool = False  # the rows whose values the figure does not have

    @cached_property
    def written(self) -> list[tuple[int, str]]:
        if not isinstance(self.values, np.ndarray):
            return list(enumerate(self.values))
        return [(i, f"{v:.12g}") for i, v in enumerate((self.values + 0.0).tolist()) if v == v]

    def cells(self) -> list[str]:
        cells = [""] * len(self.values)
        grey = np.broadcast_to(self.helper, len(cells)).tolist()
        for i, text in self.written:
            row = str(i + 2)
            if isinstance(self.values, np.ndarray):
                style = _DATE if self.dated else _GREY if grey[i] else ""
                formula = self.formula and f"<f>{self.formula.replace('#', row)}</f>"
                cells[i] = f'<c r="{self.letter}{row}"{style}>{formula}<v>{text}</v></c>'
            else:
                cells[i] = _text_cell(self.letter + row, text)
        return [_text_cell(f"{self.letter}1", self.name, _HEAD), *cells]


class Sheet:
    def __init__(self) -> None:
        self.columns: list[Column] = []

    def add(
        self,
        name: str,
        values: Numbers | Sequence[str],
        dated: bool = False,
        formula: str = "",
        helper: NDArray[np.bool_] | bool = False,
    ) -> Column:
        letter = xl_col_to_name(len(self.columns))
        self.columns.append(Column(letter, name, values, dated, formula, helper))
        return self.columns[-1]

    def workbook(self) -> bytes:
        columns = [column.cells() for column in self.columns]
        if any(np.any(column.helper) for column in self.columns):
            columns.append([_text_cell(f"{xl_col_to_name(len(columns) + 1)}1", _GREY_MEANS, _GREY)])
        count = max(map(len, columns), default=0)
        padded = (cells + [""] * (count - len(cells)) for cells in columns)
        rows = "".join(
            f'<row r="{i}">{"".join(cells)}</row>'
            for i, cells in enumerate(zip(*padded, strict=True), 1)
        )
        widths = f'<cols><col min="1" max="{len(columns) + 1}" width="16" customWidth="1"/></cols>'
        sheet = f"<worksheet {_MAIN}>{widths}<sheetData>{rows}</sheetData></worksheet>"
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as package:
            for name, content in (_FIXED_PARTS | {"xl/worksheets/sheet1.xml": sheet}).items():
                package.writestr(name, f'<?xml version="1.0" encoding="UTF-8"?>{content}')
        return file.getvalue()
