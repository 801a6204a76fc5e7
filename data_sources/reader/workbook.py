"""Turn an Excel workbook into a grid for each sheet."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from data_sources.errors import DataError, listed
from data_sources.reader.grid import Cell, Grid
from data_sources.reader.limits import LARGEST_UNPACKED_MB, MOST_CELLS, check_shape

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DECLARED_CORNER = re.compile(rb'dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,7})"')
_FILLED_CELL = re.compile(rb'c r="([A-Z]{1,3})(\d{1,7})"[^>]*(?<!/)>')
_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _XLS))


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except DataError:
        raise
    except BaseException as error:
        # A panic in the Rust library is a BaseException that cannot be imported.
        if isinstance(error, (*_DAMAGE, ValueError)) or type(error).__name__ == "PanicException":
            raise DataError(
                "it is a damaged or protected workbook, or another kind of archive. Save it again "
                "as xlsx without a password, or as CSV."
            ) from error
        raise


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _check_extent(archive: zipfile.ZipFile, sheet: zipfile.ZipInfo) -> None:
    """Refuse a sheet with a stray cell so far out that the library would run out of memory."""
    with archive.open(sheet) as xml:
        chunk = xml.read(2**20)
        corner = _DECLARED_CORNER.search(chunk)
        if corner and _column_number(corner[1]) * int(corner[2]) <= MOST_CELLS:
            return
        # The declared corner counts cells that are only formatted, so look at those with values.
        rows = columns = 0
        while chunk:
            if cells := _FILLED_CELL.findall(chunk):
                rows = max(rows, int(cells[-1][1]))
                columns = max(columns, *map(_column_number, {letters for letters, _ in cells}))
                check_shape(rows, columns)
            more = xml.read(2**20)
            chunk = chunk[-200:] + more if more else b""  # A cell may straddle two chunks.


def _check_archive(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED_MB * 2**20:
            raise DataError(f"it unpacks to more than {LARGEST_UNPACKED_MB} MB. Split it.")
        for member in archive.infolist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", member.filename):
                _check_extent(archive, member)


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, date):
        return value.isoformat()[:10]
    return float(value) if type(value) is int else str(value)


def _grid(workbook: CalamineWorkbook, name: str) -> Grid:
    sheet = workbook.get_sheet_by_name(name)
    height, width = (last + 1 for last in sheet.end or (-1, -1))
    check_shape(height, width)
    cells = np.full((height, width), "", object)
    if sheet.start is not None:
        flat = [c if type(c) is float else _cell(c) for row in sheet.iter_rows() for c in row]
        # The rows start at the top of the sheet, but at the first column that holds anything.
        cells[:, sheet.start[1] :] = np.fromiter(flat, object, len(flat)).reshape(height, -1)
    return Grid.of(cells, np.arange(1, height + 1))


def read_sheets(content: bytes, wanted: str, notes: list[str]) -> Iterator[tuple[str, Grid]]:
    with _reporting_damage():
        if content.startswith(_ZIP):
            _check_archive(content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if wanted and wanted not in names:
        raise DataError(
            f"it has no sheet {wanted!r}. Set sheet to one of {listed(names)} (--sheet).", "sheet"
        )
    for sheet in sheets:
        if not wanted and sheet.visible != SheetVisibleEnum.Visible:
            notes.append(f"The hidden sheet {sheet.name} is skipped.")
        elif wanted in ("", sheet.name):
            with _reporting_damage():
                grid = _grid(workbook, sheet.name)
            yield sheet.name, grid
