"""Telling a table's dated rows from the headers, titles and notes around them."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

import data_sources.reader.headings as headings
from data_sources.errors import DataError, listed
from data_sources.reader.axis import NO_TABLE
from data_sources.reader.grid import TOP, Grid, NoTableError, as_text
from data_sources.reader.numbers import is_blank, is_number
from data_sources.reader.stamps import read_stamp

_NUMERIC = re.compile(r"\W{0,3}\d")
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
    for row in range(first - 1, -1, -1):
        label, cells = as_text(grid.cells[row, column]), _beside(grid, row, column)
        numeric = bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)
        adjoining &= numeric and label not in _KNOWN_LABELS
        under_header = adjoining and any(_beside(grid, i, column) for i in range(row))
        if numeric and not grid.transposed and (under_header or re.match(r"\d+[-/.]\d", label)):
            raise _unreadable(grid, row, column)
        if grid.transposed and numeric and re.search(r"\d{4}", label):
            raise _unreadable(grid, row, column)


def find_body(grid: Grid, column: int, notes: list[str]) -> Table:
    codes, distinct = pd.factorize(grid.cells[:, column])
    dated = np.array([read_stamp(cell) is not None for cell in distinct])[codes]
    rows = np.flatnonzero(dated)
    # A date with no number beside it may be a title, so the table starts around the first number.
    with_numbers = (i for i in map(int, rows) if any(map(_NUMERIC.match, _beside(grid, i, column))))
    first = next(with_numbers, None)
    if first is None:
        raise NoTableError("it has dates but no values." if len(rows) > 1 else NO_TABLE)
    while first > 0 and dated[first - 1]:
        first -= 1
    _check_head(grid, first, column)
    head = list(range(max(first - 5 * TOP, 0), first))
    headers = {tuple(row) for row in grid.cells[head]}
    skipped = []
    for row in map(int, first + np.flatnonzero(~dated[first:])):
        cells = _beside(grid, row, column)
        label = grid.cells[row, column]
        is_summary = label in headings.SUMMARY | headings.STATUS
        if cells and not is_summary and tuple(grid.cells[row]) not in headers:
            # Text between dated rows may head another table, unless it is a column of flags.
            heads_more = row < rows[-1] and not grid.transposed
            if heads_more or any(map(is_number, cells)):
                raise _unreadable(grid, row, column)
        if grid.transposed and row > rows[-1] and cells and label and not is_summary:
            head.append(row)  # These names stand to the right of the values.
        else:
            skipped.append(grid.row_name(row))
    if skipped:
        notes.append(f"Skipped for having no date: {listed(skipped)}.")
    return Table(grid.part(np.array(head, np.intp)), grid.part(rows[rows >= first]), column)
