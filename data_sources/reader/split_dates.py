"""Joining dates that are spread over several cells."""

from dataclasses import replace

import numpy as np

import data_sources.reader.headings as headings
from data_sources.reader.calendar_words import part_of_year
from data_sources.reader.grid import TOP, Cell, Grid, as_text
from data_sources.reader.stamps import Form, read_stamp

_LEFT = 12  # The parts of a date are looked for in this many columns.


def _is_year(cell: Cell) -> bool:
    stamp = read_stamp(cell)
    return stamp is not None and stamp.form is Form.YEAR


def _headed_parts(grid: Grid) -> tuple[int, dict[str, int]] | None:
    """Find the header's row, and the columns headed year, month, quarter or day."""
    kinds = {"Y": headings.YEAR, "M": headings.MONTH, "Q": headings.QUARTER, "D": headings.DAY}
    for i, row in enumerate(grid.cells[:TOP, :_LEFT]):
        parts = {kind: j for j, cell in enumerate(row) for kind in kinds if cell in kinds[kind]}
        if "Y" in parts and ("M" in parts or "Q" in parts):
            below = grid.cells[i + 1 : i + 20, parts.get("M", parts.get("Q", 0))]
            if not any(map(read_stamp, below)):
                return i, parts
    return None


def _evident_parts(grid: Grid) -> tuple[int, dict[str, int]] | None:
    """Find years beside the names of months or quarters, which need no heading."""
    top = grid.cells[:TOP, :_LEFT]
    for j in range(top.shape[1]):
        names = [part_of_year(cell) if isinstance(cell, str) else "" for cell in top[:, j]]
        if len(set(names) - {""}) > 1:
            for year in (k for k in (j - 1, j + 1) if 0 <= k < top.shape[1]):
                for i, name in enumerate(names):
                    if name and _is_year(top[i, year]) and not any(names[:i]):
                        return i - 1, {"Y": year, "M": j}
    return None


def join_date_columns(grid: Grid, notes: list[str]) -> Grid:
    if not (found := _headed_parts(grid) or _evident_parts(grid)):
        return grid
    header, parts = found
    kind = "M" if "M" in parts else "Q"
    cells, year = grid.cells.copy(), ""
    for row in cells[header + 1 :]:
        written, part = as_text(row[parts["Y"]]), as_text(row[parts[kind]])
        year = written or year  # A year is often written only beside its first period.
        if part and year[:4].isdecimal():
            part = kind + part if part.isdecimal() else part_of_year(part) or part
            day = f"D{as_text(row[parts['D']])}" if "D" in parts and kind == "M" else ""
            row[parts["Y"]] = f"{year} {part}{day}"
    notes.append("Years are joined with the months or quarters beside them.")
    kept = np.setdiff1d(np.arange(cells.shape[1]), [j for key, j in parts.items() if key != "Y"])
    return replace(grid, cells=cells).part(slice(None), kept)


def unfold_years(grid: Grid, notes: list[str]) -> Grid:
    """Turn a table with years down and months or quarters across into one series."""
    for i in range(min(TOP, len(grid.cells) - 1)):
        if grid.cells.shape[1] > 20 or not _is_year(grid.cells[i + 1, 0]):
            continue
        names = {j: name for j, text in enumerate(grid.texts(i)) if (name := part_of_year(text))}
        kinds = "".join(name[0] for name in set(names.values()))
        if len(names) == len(kinds) and kinds in ("Q" * 4, "M" * 12):
            rows = i + 1 + np.flatnonzero((grid.cells[i + 1 :, list(names)] != "").any(axis=1))
            pairs = [
                (f"{as_text(row[0])} {name}", row[j])
                for row in grid.cells[rows]
                for j, name in names.items()
            ]
            if not pairs:
                break
            notes.append("Each row is read as a year of one series. Other columns are skipped.")
            return replace(
                grid,
                cells=np.array(pairs, object),
                row_numbers=grid.row_numbers[rows].repeat(len(names)),
                column_numbers=grid.column_numbers[[0, min(names)]],
            )
    return grid
