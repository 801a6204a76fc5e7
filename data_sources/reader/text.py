"""From a file's bytes to rows of trimmed cells."""

import codecs
import csv
import io
import re
from dataclasses import dataclass

from data_sources.errors import DataError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SEPARATORS = "\t;|,"
_BLANKS = " \t\r\n\u00a0\u202f\u200b\ufeff\x1a"


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]


def decode(content: bytes) -> str:
    if content.startswith(_WORKBOOK_MARKS):
        raise DataError("it is a workbook or an archive. Save the sheet as CSV and import that.")
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    start = content[:400]
    if encoding is None and start.count(0) > len(start) // 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    # Dates and numbers are ASCII, so a wrong guess at a code page can only misspell a name.
    for candidate in [encoding] if encoding else ["utf-8", "cp1252", "latin-1"]:
        try:
            text = content.decode(candidate)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text
    raise DataError("it is not a text file. Save it as CSV in UTF-8 and import that.")


def find_separator(text: str) -> str:
    """The first that most lines of data have. A comma comes last, as it may be a decimal mark."""
    if declared := re.match(r'"?sep=(.)', text):
        return declared[1]
    lines = [re.sub(r'"[^"]*"', "", line) for line in text[:200_000].splitlines()]
    lines = [line.strip(_BLANKS.replace("\t", "")) for line in lines]
    lines = [line for line in lines if line and not line.startswith("#")]
    for separator in _SEPARATORS:
        if 2 * sum(separator in line for line in lines) > len(lines):
            return separator
    return max(_SEPARATORS, key=lambda separator: sum(separator in line for line in lines))


def split_rows(text: str, separator: str) -> list[Row]:
    """Rows that hold anything, without the empty columns to the left of the table."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        rows = [Row(reader.line_num, [cell.strip(_BLANKS) for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise DataError(
            f"line {reader.line_num} is not CSV ({error}). Look for a quote that is not closed."
        ) from error
    rows = [row for row in rows if any(row.cells) and not row.cells[0].startswith("#")]
    margin = min((next(i for i, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    return [Row(row.line, row.cells[margin:]) for row in rows] if margin else rows
