"""A rectangle of cells that remembers where each one was in the file."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from data_sources.errors import DataError

Cell = str | float  # A cell is trimmed text, or a workbook's number.
Cells = NDArray[np.object_]
Positions = NDArray[np.intp]
Quote = Callable[[int], str]  # It gives the text and place of a numbered cell, for a message.
TOP = 80  # Headings are looked for in this many rows.


class NoTableError(DataError):
    """Nothing here looks like dated values, so a workbook's other sheets are worth trying."""


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def spread(cells: NDArray[Any], count: int) -> NDArray[Any]:
    """Sample both ends, where titles and notes are, and some of everything between."""
    if len(cells) <= 3 * count:
        return cells
    middle = np.linspace(count, len(cells) - count - 1, count).astype(int)
    return np.concatenate([cells[:count], cells[middle], cells[-count:]])


@dataclass(frozen=True, eq=False)
class Grid:
    cells: Cells
    row_numbers: Positions
    column_numbers: Positions
    transposed: bool = False
    comma_separated: bool = False
    line_widths: Positions | None = None  # A text file has this many cells, by the row's number.

    @classmethod
    def of(cls, cells: Cells, row_numbers: Positions, comma_separated: bool = False) -> Self:
        """Make a grid without the empty rows and columns."""
        filled = cells != ""
        rows, columns = np.flatnonzero(filled.any(axis=1)), np.flatnonzero(filled.any(axis=0))
        kept = cells[np.ix_(rows, columns)]
        return cls(kept, row_numbers[rows], columns + 1, comma_separated=comma_separated)

    def flipped(self) -> "Grid":
        return replace(
            self,
            cells=self.cells.T,
            row_numbers=self.column_numbers,
            column_numbers=self.row_numbers,
            transposed=not self.transposed,
        )

    def part(self, rows: Positions | slice, columns: Positions | slice = slice(None)) -> Self:
        return replace(
            self,
            cells=self.cells[:, columns][rows],
            row_numbers=self.row_numbers[rows],
            column_numbers=self.column_numbers[columns],
        )

    def texts(self, row: int) -> list[str]:
        return [as_text(cell) for cell in self.cells[row]]

    def row_name(self, row: int) -> str:
        return f"{'column' if self.transposed else 'row'} {self.row_numbers[row]}"

    def column_name(self, column: int, heading: str = "") -> str:
        name = f"{'row' if self.transposed else 'column'} {self.column_numbers[column]}"
        return f"{name} ({' '.join(heading.split())[:60]})" if heading else name

    def quote(self, row: int, column: int, heading: str = "") -> str:
        cell = as_text(self.cells[row, column])[:40]
        return f"{cell!r} in {self.column_name(column, heading)}, {self.row_name(row)}"


def merged(cells: list[str]) -> list[str]:
    """Repeat a merged cell's text in the empty cells that follow it."""
    last = ""
    return [last := cell or last for cell in cells]
