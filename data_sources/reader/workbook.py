"""Turn an Excel workbook into a grid for each sheet."""

import io
import re
import zipfile
from collections.abc import Iterator

import numpy as np

from data_sources.errors import DataError, listed
from data_sources.reader.archives import DAMAGE
from data_sources.reader.decoding import decoded
from data_sources.reader.grid import Cell, Grid
from data_sources.reader.limits import LARGEST_UNPACKED_MB, MOST_CELLS, check_shape

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DECLARED_CORNER = re.compile(rb'dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,7})"')
_FILLED_CELL = re.compile(rb'c r="([A-Z]{1,3})(\d{1,7})"[^>]{0,200}(?<!/)>')
_DAMAGED = (
    "it is a damaged or protected workbook, or another kind of archive. Save it again as xlsx "
    "without a password, or as CSV."
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _XLS))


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
            # No workbook is packed otherwise, and the other methods would unpack without a limit.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise DataError(_DAMAGED)
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", member.filename):
                _check_extent(archive, member)


def _grid(height: int, width: int, flat: list[Cell]) -> Grid:
    cells = np.full((height, width), "", object)
    if flat:
        # The rows start at the top of the sheet, but at the first column that holds anything.
        filled = np.fromiter(flat, object, len(flat)).reshape(height, -1)
        cells[:, width - filled.shape[1] :] = filled
    return Grid.of(cells, np.arange(1, height + 1))


def read_sheets(content: bytes, wanted: str, notes: list[str]) -> Iterator[tuple[str, Grid]]:
    if content.startswith(_ZIP):
        try:
            _check_archive(content)
        except DataError:
            raise
        except DAMAGE as error:
            raise DataError(_DAMAGED) from error
    names = []
    for name, height, width, cells, _ in decoded("workbook", content, _DAMAGED, wanted):
        names.append(name)
        if cells is not None:
            grid = _grid(height, width, cells)
            cells.clear()
            yield name, grid
        elif not wanted:
            notes.append(f"The hidden sheet {name} is skipped.")
    if wanted and wanted not in names:
        raise DataError(
            f"it has no sheet {wanted!r}. Set sheet to one of {listed(names)} (--sheet).", "sheet"
        )
