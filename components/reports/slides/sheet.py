"""The workbook inside a chart, which "Edit Data" opens.

Its cells are written directly, as a library takes seconds over a deck's hundreds of thousands.
"""

import io
import math
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import zip_longest
from typing import Any

import numpy as np
import xlsxwriter
from numpy.typing import NDArray
from xlsxwriter.utility import xl_col_to_name

from components.reports.slides.marks import Numbers
from components.reports.text import markup

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>'
_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_DATE, _GREY, _HEAD = ' s="1"', ' s="2"', ' s="3"'
_STYLES = (
    {"num_format": "yyyy-mm-dd"},
    {"italic": True, "font_color": "#8c97a3"},
    {"bold": True, "text_wrap": True},
)
_GREY_MEANS = "Grey italics only help to draw the chart. They are not estimates or observations."


@cache
def _other_parts() -> dict[str, bytes]:
    """Return the files inside a workbook that has one sheet and uses the three styles in order."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for row, style in enumerate(_STYLES):
            sheet.write_string(row, 0, "Sample", book.add_format(style))
    with zipfile.ZipFile(file) as package:
        return {name: package.read(name) for name in package.namelist()}


def _text_cell(strings: list[str], address: str, text: str, style: str = "") -> str:
    """Write text as a shared string, which is never a formula. Excel reads "_x0041_" as "A"."""
    text = re.sub(r"_(?=x[0-9a-fA-F]{4}_)", "_x005F_", markup(text))
    strings.append(f'<si><t xml:space="preserve">{text}</t></si>')
    return f'<c r="{address}"{style} t="s"><v>{len(strings) - 1}</v></c>'


@dataclass(eq=False)
class Column:
    letter: str
    name: str
    values: Numbers | Sequence[str]
    dated: bool = False
    formula: str = ""  # A # stands for the row's number.
    helper: NDArray[np.bool_] | bool = False  # These rows only help to draw, and are not data.

    @cached_property
    def written(self) -> list[tuple[int, str]]:
        if not isinstance(self.values, np.ndarray):
            return list(enumerate(self.values))
        values = (self.values + 0.0).tolist()  # Adding zero turns -0 into 0.
        return [(i, f"{value:.12g}") for i, value in enumerate(values) if not math.isnan(value)]

    def cells(self, strings: list[str]) -> list[str]:
        cells = [""] * len(self.values)
        grey = np.broadcast_to(self.helper, len(cells)).tolist()
        for i, text in self.written:
            row = str(i + 2)
            if isinstance(self.values, np.ndarray):
                style = _DATE if self.dated else _GREY if grey[i] else ""
                formula = f"<f>{self.formula.replace('#', row)}</f>" if self.formula else ""
                cells[i] = f'<c r="{self.letter}{row}"{style}>{formula}<v>{text}</v></c>'
            else:
                cells[i] = _text_cell(strings, self.letter + row, text)
        return [_text_cell(strings, f"{self.letter}1", self.name, _HEAD), *cells]


class Sheet:
    def __init__(self) -> None:
        self.columns: list[Column] = []

    def add(self, name: str, values: Numbers | Sequence[str], **settings: Any) -> Column:
        """Add a column on the right. `settings` are the other fields of `Column`."""
        self.columns.append(Column(xl_col_to_name(len(self.columns)), name, values, **settings))
        return self.columns[-1]

    def workbook(self) -> bytes:
        strings: list[str] = []
        columns = [column.cells(strings) for column in self.columns]
        if any(np.any(column.helper) for column in self.columns):
            corner = f"{xl_col_to_name(len(columns) + 1)}1"
            columns.append([_text_cell(strings, corner, _GREY_MEANS, _GREY)])
        by_row = enumerate(zip_longest(*columns, fillvalue=""), 1)
        rows = "".join(f'<row r="{i}">{"".join(cells)}</row>' for i, cells in by_row)
        widths = f'<cols><col min="1" max="{len(columns) + 1}" width="16" customWidth="1"/></cols>'
        sheet = f"<worksheet {_MAIN}>{widths}<sheetData>{rows}</sheetData></worksheet>"
        texts = f"<sst {_MAIN}>{''.join(strings)}</sst>"
        own = {"xl/worksheets/sheet1.xml": sheet, "xl/sharedStrings.xml": texts}
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as package:
            for name, content in _other_parts().items():
                package.writestr(name, _DECLARATION + own[name] if name in own else content)
        return file.getvalue()
