"""Decode a workbook or a Parquet file from standard input, as a program of its own.

The compiled libraries allocate whatever size a file declares, and abort the process if they cannot.
Here that ends only this program. It imports nothing of the project's, so that it starts at once.
"""

import io
import marshal
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

# A record is a name, a height, a width, the cells or else None, and what only its format has.
Record = tuple[str, int, int, list[str | float] | None, Any]


def _cell(value: object) -> str | float:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, date):
        return value.isoformat()[:10]
    if type(value) is int or isinstance(value, Decimal):
        return float(value)
    return "" if value is None else str(value)


def _sheets(content: bytes, most_cells: int, wanted: str) -> Iterator[Record]:
    """Give each sheet's cells by row, or None if it is hidden or not the one wanted."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        visible = about.visible == SheetVisibleEnum.Visible
        if not (about.name == wanted if wanted else visible):
            yield about.name, 0, 0, None, None
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        height, width = (last + 1 for last in sheet.end or (-1, -1))
        rows = sheet.iter_rows() if 0 < height * width <= most_cells else ()
        cells = [c if type(c) is float else _cell(c) for row in rows for c in row]
        yield about.name, height, width, cells, None


def _columns(content: bytes, most_cells: int, _: str) -> Iterator[Record]:
    """Give each column's cells, whether they have single precision, and its metadata."""
    from arro3.core import DataType
    from arro3.io import read_parquet

    reader = read_parquet(io.BytesIO(content))
    schema, batches, height = reader.schema, [], 0
    for batch in reader:
        height += batch.num_rows
        if height * len(schema) > most_cells:
            yield "", height, len(schema), None, None
            return
        batches.append(batch)
    for j in range(len(schema)):
        field = schema.field(j)
        values = (value for batch in batches for value in batch.column(j).to_pylist())
        cells = [c if type(c) is float else _cell(c) for c in values]
        about = DataType.is_float32(field.type), field.metadata_str
        yield field.name, height, len(schema), cells, about


def main(kind: str, most_cells: str, most_bytes: str, sheet: str) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # There may be a lower limit already.
            resource.setrlimit(resource.RLIMIT_AS, (int(most_bytes), int(most_bytes)))
    decode = _sheets if kind == "workbook" else _columns
    for record in decode(sys.stdin.buffer.read(), int(most_cells), sheet):
        # Each record is encoded twice over, so that the reader can unpack one at a time.
        marshal.dump(marshal.dumps(record), sys.stdout.buffer)


if __name__ == "__main__":
    main(*sys.argv[1:])
