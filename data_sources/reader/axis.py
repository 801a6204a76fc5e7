"""Finding where the dates are: down a column, or across a row."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from data_sources.reader import headings
from data_sources.reader.grid import TOP, Cell, Grid, NoTableError, spread
from data_sources.reader.numbers import is_number
from data_sources.reader.split_dates import join_date_columns, unfold_years
from data_sources.reader.stamps import Form, is_bare_number, read_stamp

NO_TABLE = (
    "no column or row of dates has values beside it. Use a header such as date,GS10, then a date "
    "and a value a line."
)


@dataclass(frozen=True)
class Axis:
    column: int
    first_row: int
    headed: bool  # as a date
    spelled: bool  # not as bare numbers
    distinct: int


def _count_like_dates(cells: list[Cell], leftmost: bool) -> bool:
    """Whether bare numbers advance as years, months or days do, and not as values do."""
    stamps = [stamp for stamp in map(read_stamp, dict.fromkeys(cells)) if stamp]
    if len(stamps) < 2 or (stamps[0].form is Form.SERIAL and not leftmost):
        return False
    steps = [abs(12 * (b.year - a.year) + b.part - a.part) for a, b in pairwise(stamps)]
    ordered = sorted(stamps, key=lambda stamp: stamp[1:])
    in_order = leftmost or ordered in (stamps, stamps[::-1])
    return in_order and 2 * sum(step <= 12 for step in steps) >= len(steps)


def _as_axis(grid: Grid, column: int) -> Axis | None:
    rows = spread(np.flatnonzero(grid.cells[:, column] != ""), TOP)
    cells = grid.cells[rows, column].tolist()
    dated = [i for i, cell in enumerate(cells) if read_stamp(cell)]
    if not dated:
        return None
    above, dates = cells[: dated[0]], [cells[i] for i in dated]
    headed = any(cell in headings.DATE for cell in above[-4:])
    spelled = 2 * sum(map(is_bare_number, dates)) < len(dates)
    described = bool(above) and (above[-1] in headings.METADATA or above[-1] in headings.STATUS)
    # Above the first column's dates stand the labels of header rows, and no heading of its own.
    if described and column > 0 and not headed:
        return None
    if not spelled:
        numbers = sum(map(is_number, cells[dated[0] :]))
        if len(dates) < 0.8 * numbers or not (headed or _count_like_dates(dates, column == 0)):
            return None
    elif column > 0 and not headed and 2 * len(dates) < len(cells) - dated[0]:
        return None
    return Axis(column, int(rows[dated[0]]), headed, spelled, len(set(dates)))


def _axes(grid: Grid) -> list[Axis]:
    """Far to the right, a column is examined only if its heading or its last cells invite it."""
    height, width = grid.cells.shape
    columns = set(range(min(width, TOP)))
    if not grid.transposed and width > TOP:
        for row in grid.cells[sorted({*range(min(height, 12)), height // 2, height - 1})]:
            columns.update(
                j
                for j, cell in enumerate(row)
                if not is_bare_number(cell) and (cell in headings.DATE or read_stamp(cell))
            )
    return [axis for j in sorted(columns)[: 25 * TOP] if (axis := _as_axis(grid, j))]


def _best(axes: list[Axis]) -> Axis | None:
    """The leftmost of the most convincing. Of a year and a date, both headed as such, the date."""

    def rank(axis: Axis) -> tuple[int, ...]:
        return axis.distinct > 1, axis.headed, axis.spelled, axis.distinct * axis.headed

    return max(axes, key=rank, default=None)


def _side_by_side(grid: Grid, axes: list[Axis]) -> list[list[Axis]]:
    """Tables that each have dates of their own, with values to their right."""

    def holds_values(start: int, stop: int | None) -> bool:
        return any(map(is_number, spread(grid.cells[:, start:stop], 20).ravel()))

    axes = [axis for axis in axes if axis.distinct > 1 and (axis.headed or axis.spelled)]
    groups = [[axis] for axis in axes[:1]]
    for before, axis in pairwise(axes):
        if holds_values(before.column + 1, axis.column) and holds_values(axis.column + 1, None):
            groups.append([])
        groups[-1].append(axis)
    return groups


def find_tables(grid: Grid, notes: list[str]) -> list[tuple[Grid, int]]:
    """Each table, turned so that its dates run down, with the column that holds them."""
    grid = join_date_columns(unfold_years(grid, notes), notes)
    axes = _axes(grid)
    down = _best(axes)
    if down is None or not (down.headed and down.distinct > 1):
        turned_notes = ["Dates run across, and each row is a series."]
        turned = join_date_columns(grid.flipped(), turned_notes)
        # The dates head the table, so a row of values that pass for dates is no candidate.
        candidates = [a for a in _axes(turned.part(slice(None), slice(TOP))) if a.distinct > 1]
        across = candidates[0] if candidates else None
        if across and (
            down is None or (across.column <= down.first_row and across.distinct > down.distinct)
        ):
            notes += turned_notes
            return [(turned.part(slice(None), slice(across.column, None)), 0)]
    if down is None:
        raise NoTableError(NO_TABLE)
    groups = _side_by_side(grid, axes)
    if len(groups) < 2:
        return [(grid, down.column)]
    notes.append(f"{len(groups)} tables stand side by side, each with its own dates.")
    edges = [0, *(group[0].column for group in groups[1:]), grid.cells.shape[1]]
    return [
        (grid.part(slice(None), slice(start, stop)), (_best(group) or group[0]).column - start)
        for group, (start, stop) in zip(groups, pairwise(edges), strict=True)
    ]
