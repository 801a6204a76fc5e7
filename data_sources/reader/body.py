"""Telling a table's dated rows from the headers, titles and notes around them."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

import data_sources.reader.headings as headings
from data_sources.errors import DataError, listed
from data_sources.reader.axis import NO_TABLE
from data_sources.reader.calendar_words import part_of_year
from data_sources.reader.grid import TOP, Cell, Grid, NoTableError, Positions, as_text
from data_sources.reader.notation import is_blank, is_number, is_remark
from data_sources.reader.stamps import read_stamp
from data_sources.reader.strays import footer_start, without_strays

_NUMERIC = re.compile(r"\W{0,3}\d")
_WORD = re.compile(r"[^\W\d]{3,}")
_KNOWN_LABELS = (
    headings.METADATA | headings.UNIT | headings.DATE | headings.CODE | headings.DIMENSION
)


@dataclass(frozen=True, eq=False)
class Table:
    head: Grid  # These are the rows above the first date.
    body: Grid  # These are the dated rows.
    date_column: int

    def labels(self) -> list[str]:
        """Return each header row's label, which is its cell in the column of dates."""
        return [as_text(cell) for cell in self.head.cells[:, self.date_column]]

    @cached_property
    def _headings(self) -> list[str]:
        """Take headings from the row that heads the dates, or else from the lowest header row."""
        found, labels = [""] * self.head.cells.shape[1], self.labels()
        for row in sorted(range(len(labels)), key=lambda i: labels[i] in headings.DATE):
            found = [new or old for old, new in zip(found, self.head.texts(row), strict=True)]
        return found

    def heading(self, column: int) -> str:
        return self._headings[column]


def _beside(grid: Grid, row: int, column: int) -> list[str]:
    return [text for j, text in enumerate(grid.texts(row)) if j != column and not is_blank(text)]


def _is_like_a_value(text: str) -> bool:
    """A mistyped number counts, so that it is refused. A date or "2 banks added" does not."""
    if is_number(text):
        return True
    return bool(_NUMERIC.match(text)) and not (_WORD.search(text) or read_stamp(text))


def _is_words(cell: Cell) -> bool:
    text = as_text(cell)
    if not _WORD.search(text) or part_of_year(text):
        return False
    return not re.search(r"\d", text) or len(_WORD.findall(text)) > 1 or ":" in text


def _unreadable(grid: Grid, row: int, column: int) -> DataError:
    if grid.cells[row, column] == "":
        where = f"{grid.row_name(row)} has no date in {grid.column_name(column)}"
        return DataError(f"{where}. Give it one, or delete it.")
    return DataError(
        f"{grid.quote(row, column)} is not a date that can be read. Save the dates as YYYY-MM-DD, "
        "with one table to a sheet."
    )


def _check_head(grid: Grid, first: int, column: int) -> None:
    """Refuse a row of numbers under the header, which is an observation with a mistyped date."""
    adjoining = True
    for row in range(first - 1, max(first - 5 * TOP, 0) - 1, -1):
        label, cells = as_text(grid.cells[row, column]), _beside(grid, row, column)
        numeric = bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)
        adjoining &= numeric and label not in _KNOWN_LABELS
        under_header = adjoining and any(_beside(grid, i, column) for i in range(row))
        mistyped = re.match(r"\d+[-/.]\d", label) and not read_stamp(label)
        if numeric and not grid.transposed and (under_header or mistyped):
            raise _unreadable(grid, row, column)
        if grid.transposed and numeric and re.search(r"\d{4}", label):
            raise _unreadable(grid, row, column)


def _dated_rows(grid: Grid, column: int) -> Positions:
    """Find the table's dated rows, without the dated titles and remarks at either end."""

    def has_values(row: int) -> bool:
        return any(map(_is_like_a_value, _beside(grid, row, column)))

    def continues(row: int, neighbour: int) -> bool:
        stamps = [read_stamp(grid.cells[i, column]) for i in (row, neighbour)]
        forms = {stamp and stamp.form for stamp in stamps}
        return len(forms) == 1 and abs(grid.row_numbers[row] - grid.row_numbers[neighbour]) < 2

    codes, distinct = pd.factorize(grid.cells[:, column])
    rows = np.flatnonzero(np.array([read_stamp(cell) is not None for cell in distinct])[codes])
    first = next((i for i, row in enumerate(rows) if has_values(int(row))), None)
    if first is None:
        raise NoTableError("it has dates but no values." if len(rows) > 1 else NO_TABLE)
    last = next(i for i in reversed(range(len(rows))) if has_values(rows[i]))
    while first > 0 and continues(rows[first - 1], rows[first]):
        first -= 1
    while last + 1 < len(rows) and continues(rows[last + 1], rows[last]):
        last += 1
    return rows[first : last + 1]


def _below_remarks(grid: Grid, rows: Positions, column: int) -> Positions:
    """Start under the header, if dated remarks with numbers in them stand above it."""
    for i in np.flatnonzero(np.diff(rows[: len(rows) // 2 + 1][:TOP]) > 1)[::-1]:
        header = grid.cells[rows[i + 1] - 1]
        values = [
            j for j, cell in enumerate(grid.cells[rows[i + 1]]) if j != column and is_number(cell)
        ]
        named = values and all(cell != "" and not is_number(cell) for cell in header[values])
        if named and all(any(map(is_remark, grid.cells[row, values])) for row in rows[: i + 1]):
            return rows[i + 1 :]
    return rows


def find_body(grid: Grid, column: int, notes: list[str]) -> Table:
    rows = _below_remarks(grid, _dated_rows(grid, column), column)
    top = int(rows[0])
    while top > 0 and read_stamp(grid.cells[top - 1, column]):
        top -= 1
    skipped = [grid.row_name(row) for row in range(top, rows[0])]
    if skipped:  # These have no values, and would be taken for a part of the header.
        grid, rows = grid.part(np.r_[:top, rows[0] : len(grid.cells)]), rows - len(skipped)
    grid = without_strays(grid, rows, column, notes)
    first = int(rows[0])
    _check_head(grid, first, column)
    head = list(range(max(first - 5 * TOP, 0), first))
    headers = {tuple(row) for row in grid.cells[head]}
    others = np.setdiff1d(np.arange(first, len(grid.cells)), rows, assume_unique=True)
    footer = footer_start(grid, rows)
    for row in map(int, others):
        cells = _beside(grid, row, column)
        label = grid.cells[row, column]
        is_summary = label in headings.SUMMARY | headings.STATUS
        # Under the table, words cannot be a mistyped date.
        is_footer = row >= footer or (row > rows[-1] and not grid.transposed and _is_words(label))
        if cells and not (is_summary or is_footer) and tuple(grid.cells[row]) not in headers:
            # Text between dated rows may head another table, unless it is a column of flags.
            heads_more = row < rows[-1] and not grid.transposed
            if heads_more or any(map(is_number, cells)):
                raise _unreadable(grid, row, column)
        names = rows[-1] < row and cells and label and not any(map(is_number, cells))
        if grid.transposed and names and not is_summary:
            head.append(row)  # These names stand to the right of the values.
        elif any(grid.texts(row)):
            skipped.append(grid.row_name(row))
    if skipped:
        notes.append(f"Skipped for having no date, or no value: {listed(skipped)}.")
    return Table(grid.part(np.array(head, np.intp)), grid.part(rows), column)
