"""Turn the text of a CSV or TSV file into a grid."""

import csv
import io
import re
from dataclasses import replace

import numpy as np

from data_sources.errors import DataError
from data_sources.reader.grid import Grid
from data_sources.reader.limits import MOST_CELLS, MOST_COLUMNS, check_shape

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
# A spreadsheet writes #N/A and ####, which are no comments.
_COMMENT = re.compile(r"#(?!#+$|[A-Z/0]+[!?]|N/A|NV$)")
_SWALLOWED_ROW = re.compile(r"[\r\n][^\r\n,;|\t]*\d[,;|\t]\s*-?\d")


def _find_separator(text: str) -> str:
    """Return the first separator that most lines have. A comma is last, as it may be decimal."""
    if declared := re.match(r'"?sep=([^" \r\n])', text):
        return declared[1]
    lines = re.sub(r'"[^"]*"', "0", text[:200_000]).splitlines()
    lines = [line for line in lines if re.search(r"\d", line) and not line.startswith("#")]
    for separator in _SEPARATORS:
        if 2 * sum(separator in line for line in lines) > len(lines):
            return separator
    return max(_SEPARATORS, key=lambda separator: sum(separator in line for line in lines))


def _split(text: str, separator: str) -> tuple[list[str], list[int], list[int]]:
    """Return all the cells in one list, with the width and the line number of each row."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    cells: list[str] = []
    widths, lines, line = [], [], 0
    unclosed = "Look for a quote that is not closed."
    try:
        for row in reader:
            start, line = line + 1, reader.line_num
            if line > start and any(map(_SWALLOWED_ROW.search, row)):
                raise DataError(f"a cell in row {start} runs on over later rows. {unclosed}")
            if not row or (row[0][:1] == "#" and _COMMENT.match(row[0])):
                continue
            cells += row
            widths.append(len(row))
            lines.append(start)
            if len(row) > MOST_COLUMNS or len(cells) > MOST_CELLS:
                break
    except csv.Error as error:
        raise DataError(f"row {line + 1} is not CSV ({error}). {unclosed}") from error
    return cells, widths, lines


def read_delimited(text: str, notes: list[str]) -> Grid:
    for invisible in "\ufeff\u200b\x1a":
        text = text.replace(invisible, "")
    if re.match(r"\s*(<[!?a-zA-Z][^,;\t]*[\s>]\s*<|<!|<\?|<html|[{\[]\s*[{\"])", text[:2000]):
        raise DataError("it is a web page, XML or JSON, and not a table. Save the data as CSV.")
    separator = _find_separator(text)
    flat, widths, lines = _split(text, separator)
    width = max(widths, default=0)
    check_shape(len(widths), width)
    ends_abruptly = len(widths) > 2 and text[-1] not in "\r\n" and widths[-1] < min(widths[-3:-1])
    if ends_abruptly and re.match(r"\d\S*$", flat[-widths[-1]]):
        raise DataError(f"row {lines[-1]} is cut short. Download or save the file again.")
    cells = np.full((len(widths), width), "", object)
    present = np.arange(width) < np.array(widths, int)[:, None]
    cells[present] = np.fromiter(map(str.strip, flat), object, len(flat))
    notes.append(f"Cells are separated by {_SEPARATORS.get(separator, repr(separator))}.")
    line_widths = np.zeros(max(lines, default=0) + 1, np.intp)
    line_widths[lines] = widths
    grid = Grid.of(cells, np.array(lines, np.intp), separator == ",")
    return replace(grid, line_widths=line_widths)
