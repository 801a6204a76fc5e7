"""Finding where the dates are: down a column, or across a row."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

import data_sources.reader.headings as headings
from data_sources.reader.grid import TOP, Cell, Grid, NoTableError, spread
from data_sources.reader.notation import is_number
from data_sources.reader.split_dates import join_date_columns, unfold_years
from data_sources.reader.stamps import Form, is_bare_number, read_stamp

NO_TABLE = (
    "no column or row of dates has values beside it. Use a header such as date,GS10, then a date "
    "and a value a line."
)
_EPISODES = [headings.Words(w) for w in ("start.*", "end( .*)?", ".*(crisis|episode|event)( .*)?")]


@dataclass(frozen=True)
class DateColumn:
    column: int
    first_row: int
    last_row: int
    headed: bool  # Its heading says that it holds dates.
    spelled: bool  # Most of its dates are not bare numbers.
    distinct: int  # This counts its different dates.


def _count_like_dates(cells: list[Cell], leftmost: bool) -> bool:
    """Say whether bare numbers advance as years, months or days do, and not as values do."""
    stamps = [stamp for stamp in map(read_stamp, dict.fromkeys(cells)) if stamp]
    if len(stamps) < 2 or (stamps[0].form is Form.SERIAL and not leftmost):
        return False
    steps = [abs(12 * (b.year - a.year) + b.part - a.part) for a, b in pairwise(stamps)]
    ordered = sorted(stamps, key=lambda stamp: stamp[1:])
    in_order = leftmost or ordered in (stamps, stamps[::-1])
    return in_order and 2 * sum(step <= 12 for step in steps) >= len(steps)


def _as_date_column(grid: Grid, column: int) -> DateColumn | None:
    rows = spread(np.flatnonzero(grid.cells[:, column] != ""), TOP)
    cells = grid.cells[rows, column].tolist()
    dated = [i for i, cell in enumerate(cells) if read_stamp(cell)]
    if not dated:
        return None
    heading = next((i for i, cell in enumerate(cells[: TOP // 4]) if cell in headings.DATE), 0)
    if 2 * len(below := [i for i in dated if i > heading]) > len(dated):
        dated = below  # Those above the heading belong to titles or remarks.
    above, dates = cells[: dated[0]], [cells[i] for i in dated]
    headed = any(cell in headings.DATE for cell in above[-4:])
    spelled = 2 * sum(map(is_bare_number, dates)) < len(dates)
    described = bool(above) and above[-1] in headings.METADATA | headings.STATUS
    # Above the first column's dates stand the labels of header rows, and no heading of its own.
    if described and column > 0 and not headed:
        return None
    if not spelled:
        numbers = sum(map(is_number, cells[dated[0] :]))
        if len(dates) < 0.8 * numbers or not (headed or _count_like_dates(dates, column == 0)):
            return None
    elif column > 0 and not headed and 2 * len(dates) < len(cells) - dated[0]:
        return None
    return DateColumn(
        column, int(rows[dated[0]]), int(rows[dated[-1]]), headed, spelled, len(set(dates))
    )


def _date_columns(grid: Grid) -> list[DateColumn]:
    """Find the columns of dates. Far to the right, only a few cells of each are looked at first."""
    height, width = grid.cells.shape
    columns = set(range(min(width, TOP)))
    if not grid.transposed and width > TOP:
        for row in grid.cells[sorted({*range(min(height, 12)), height // 2, height - 1})]:
            columns.update(
                j
                for j, cell in enumerate(row)
                if not is_bare_number(cell) and (cell in headings.DATE or read_stamp(cell))
            )
    return [one for j in sorted(columns)[: 25 * TOP] if (one := _as_date_column(grid, j))]


def _without_remarks(grid: Grid, date_columns: list[DateColumn]) -> list[DateColumn]:
    """Leave out the dates of remarks, which stand above or below a table that has more."""

    def has_values(one: DateColumn) -> bool:
        rows = spread(grid.cells[one.first_row : one.last_row + 1], 10)
        return any(map(is_number, spread(np.delete(rows, one.column, axis=1).T, 20).ravel()))

    if len(date_columns) < 2:
        return date_columns
    date_columns = [one for one in date_columns if has_values(one)] or date_columns
    main = max(date_columns, key=lambda one: (one.headed or one.spelled, one.distinct))
    return [
        one
        for one in date_columns
        if 2 * one.distinct > main.distinct
        or (one.first_row <= main.last_row and one.last_row >= main.first_row)
    ]


def _best(date_columns: list[DateColumn]) -> DateColumn | None:
    """Choose the most convincing column, the leftmost in a tie. A full date beats a year."""

    def rank(one: DateColumn) -> tuple[int, ...]:
        return one.distinct > 1, one.headed, one.spelled, one.distinct if one.headed else 0

    return max(date_columns, key=rank, default=None)


def _side_by_side(grid: Grid, date_columns: list[DateColumn]) -> list[list[DateColumn]]:
    """Group the columns of dates by table, where each table has values right of its dates."""

    def holds_values(start: int, stop: int | None) -> bool:
        return any(map(is_number, spread(grid.cells[:, start:stop], 20).ravel()))

    date_columns = [one for one in date_columns if one.distinct > 1 and (one.headed or one.spelled)]
    groups = [[one] for one in date_columns[:1]]
    for before, one in pairwise(date_columns):
        if holds_values(before.column + 1, one.column) and holds_values(one.column + 1, None):
            groups.append([])
        groups[-1].append(one)
    return groups


def _heads_the_table(across: DateColumn, down: DateColumn) -> bool:
    """Say whether a row of dates beats a column, whose dates may only be those of titles."""
    titles = down.last_row <= across.column and (across.spelled or down.distinct == 1)
    return across.distinct > down.distinct and (across.column <= down.first_row or titles)


def _check_not_episodes(grid: Grid) -> None:
    """Refuse a list of crises, whose numbers would pass for a series at their starts or ends."""
    for row in grid.cells[:5, :TOP]:
        if any(cell in headings.DATE for cell in row):
            return
        if all(any(cell in words for cell in row) for words in _EPISODES):
            raise NoTableError(
                "it lists episodes, each with a start and an end, and no series. Enter them as a "
                "chronology."
            )


def find_tables(grid: Grid, notes: list[str]) -> list[tuple[Grid, int]]:
    """Return each table, turned so that its dates run down, with the column that holds them."""
    _check_not_episodes(grid)
    grid = join_date_columns(unfold_years(grid, notes), notes)
    date_columns = _without_remarks(grid, _date_columns(grid))
    down = _best(date_columns)
    if down is None or not (down.headed and down.distinct > 1):
        turned_notes = ["Dates run across, and each row is a series."]
        turned = join_date_columns(grid.flipped(), turned_notes)
        # The dates head the table, so a row of values that pass for dates is no candidate.
        top_rows = turned.part(slice(None), slice(TOP))
        across = next((one for one in _date_columns(top_rows) if one.distinct > 1), None)
        if across and (down is None or _heads_the_table(across, down)):
            notes += turned_notes
            return [(turned.part(slice(None), slice(across.column, None)), 0)]
    if down is None:
        raise NoTableError(NO_TABLE)
    groups = _side_by_side(grid, date_columns)
    if len(groups) < 2:
        return [(grid, down.column)]
    notes.append(f"{len(groups)} tables stand side by side, each with its own dates.")
    edges = [0, *(group[0].column for group in groups[1:]), grid.cells.shape[1]]
    return [
        (grid.part(slice(None), slice(start, stop)), (_best(group) or group[0]).column - start)
        for group, (start, stop) in zip(groups, pairwise(edges), strict=True)
    ]
