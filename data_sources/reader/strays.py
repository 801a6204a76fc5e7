"""Find the cells around a table that are no part of it, such as a sum or a note in the margin."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from data_sources.errors import DataError
from data_sources.reader.grid import TOP, Grid, Positions
from data_sources.reader.notation import is_number

Mask = NDArray[np.bool_]
_SHOWN = 4
_SPLIT_NUMBER = re.compile(r"\n\W{0,2}\d+(\.\d{3})*\n\d")


def footer_start(grid: Grid, rows: Positions) -> int:
    """Return the first row that an empty row parts from the table, if none parts its own rows."""
    spacing = np.diff(grid.row_numbers[rows[-TOP:]])
    steps = np.diff(grid.row_numbers[rows[-1] :])
    gaps = np.flatnonzero(steps > max(1, np.median(spacing) if spacing.size else 1))
    return int(rows[-1] + 1 + gaps[0]) if gaps.size else len(grid.cells)


def _few(count: int) -> int:
    return max(3, count // 10)


def _margins(head: Mask, body: Mask, date_column: int) -> Mask:
    """Find the columns with no heading and next to nothing in them."""
    counts = body.sum(axis=0)
    sparse = (counts <= _few(len(body))) & (2 * counts <= len(body))
    sparse[date_column] = False
    dense = ~sparse
    dense[date_column] = False
    # A header row names most of the columns that are full. A title or a stray cell does not.
    headers = head[2 * head[:, dense].sum(axis=1) >= dense.sum()]
    unnamed = ~headers.any(axis=0) if len(headers) else counts <= 1
    margins: Mask = sparse & unnamed & (dense.any() or len(headers) > 0)
    return margins


def _check_overflow(grid: Grid, rows: Positions, row: int, column: int, last: int) -> None:
    """Refuse a line that a separator too many may have made longer, by moving its values along."""
    if grid.line_widths is None or grid.transposed or column < last:
        return
    widths = grid.line_widths[grid.row_numbers]
    header = widths[: rows[0]].max() if rows[0] else np.median(widths[rows])
    if widths[row] <= header or not is_number(grid.cells[row, column]):
        return
    texts = grid.texts(row)[: column + 1]
    adjoins = grid.column_numbers[column] == grid.column_numbers[last] + 1
    split = grid.comma_separated and _SPLIT_NUMBER.search(
        "\n".join(["", *texts[: last + 1 + adjoins]])
    )
    if split or (adjoins and ("" in texts or np.median(widths[rows]) > header)):
        raise DataError(
            f"{grid.quote(row, column)} has no name above it, and its row has more cells than the "
            "header. Name the column, delete the cell, or quote numbers that contain the separator."
        )


def _lone_rows(grid: Grid, filled: Mask, rows: Positions, date_column: int) -> Positions:
    """Find the rows with no date and one cell, where an observation or a header would have more."""
    usual = np.median(filled[rows[-TOP:]].sum(axis=1))
    lone = (filled.sum(axis=1) == 1) & ~filled[:, date_column]
    lone[rows] = False
    # Above the header they are titles, which may name a series.
    headers = np.flatnonzero(filled[: rows[0]].sum(axis=1) > 1)
    found = np.flatnonzero(lone)
    above = found[found < (headers[-1] if headers.size else rows[0])]
    numbers = [i for i in above[-TOP:] if is_number(grid.cells[i, filled[i].argmax()])]
    below = found[len(above) :]
    if usual <= 2:
        # Beside one series a number is a whole observation, and a word may be its heading.
        below = below[[_is_aside(grid, i, int(filled[i].argmax()), rows) for i in below]]
    if len(below) > _few(len(rows)):
        below = below[:0]
    return np.array([*(numbers if headers.size else []), *below], np.intp)


def _is_aside(grid: Grid, row: int, column: int, rows: Positions) -> bool:
    if is_number(grid.cells[row, column]):
        return bool(row > rows[-1] and grid.line_widths is None)
    return bool(row > rows[0] and grid.cells[rows[0] - 1, :].tolist().count("") == 0)


def without_strays(grid: Grid, rows: Positions, date_column: int, notes: list[str]) -> Grid:
    """Empty the stray cells. `rows` are the dated ones."""
    filled = grid.cells != ""
    margins = _margins(filled[max(rows[0] - TOP, 0) : rows[0]], filled[rows], date_column)
    stray = filled & margins
    stray[: rows[0]] = False
    last = int(np.flatnonzero(~margins)[-1])
    for i, column in np.argwhere(stray[rows])[:TOP]:
        _check_overflow(grid, rows, rows[i], column, last)
    filled &= ~margins
    lone = _lone_rows(grid, filled, rows, date_column)
    stray[lone] |= filled[lone]
    if not stray.any():
        return grid
    places = np.argwhere(stray)
    more = f" and {len(places) - _SHOWN:,} more" if len(places) > _SHOWN else ""
    quotes = "; ".join(grid.quote(row, column) for row, column in places[:_SHOWN])
    notes.append(f"Skipped as no part of the table: {quotes}{more}.")
    return replace(grid, cells=np.where(stray, "", grid.cells))
