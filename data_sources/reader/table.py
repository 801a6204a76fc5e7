"""Turn a grid of cells into series."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import data_sources.reader.headings as headings
from data_sources.errors import DataError, listed
from data_sources.frequency import Frequency
from data_sources.reader.axis import find_tables
from data_sources.reader.body import Table, find_body
from data_sources.reader.columns import find_roles
from data_sources.reader.dates import Dates, read_dates
from data_sources.reader.grid import Grid, NoTableError, Positions
from data_sources.reader.groups import find_groups
from data_sources.reader.numbers import Numbers, decimal_mark, read_numbers
from data_sources.reader.observations import by_period, find_frequency
from data_sources.reader.options import ReadOptions
from data_sources.reader.owners import owner_above
from data_sources.series import Series

_PLACEHOLDERS = (-99.99, -999, -999.9, -999.99, -9999, -99999)


def _quote(table: Table, row: int, column: int) -> str:
    return table.body.quote(row, column, table.heading(column))


def _read_values(
    table: Table, columns: list[int], decimal: str, notes: list[str]
) -> dict[int, Numbers]:
    cells, quote = {j: table.body.cells[:, j] for j in columns}, partial(_quote, table)
    mark = {"point": ".", "comma": ","}.get(decimal)
    mark = mark or decimal_mark(cells, table.body.comma_separated, quote)
    notes.append(f"Numbers have a decimal {'point' if mark == '.' else 'comma'}.")
    values = {j: read_numbers(cells[j], mark, partial(quote, column=j), notes) for j in columns}
    for j, numbers in values.items():
        if numbers.size and (lowest := np.fmin.reduce(numbers)) in _PLACEHOLDERS:
            where = quote(int(np.argmax(numbers == lowest)), j)
            notes.append(f"{where} is kept as a number. Empty such cells if they mean no value.")
            break
    if any(cell in headings.MULTIPLIER for cell in table.head.cells[:, :40].ravel()):
        notes.append("Values are kept as written, without the file's unit multiplier.")
    return values


def _by_stated_frequency(
    table: Table, dates: Dates, rows: Positions
) -> Iterator[tuple[Frequency, Positions]]:
    """Split the rows by frequency, since years, quarters and months may share one column."""
    stated = dates.stated[rows]
    kinds = [Frequency(kind) for kind in dict.fromkeys(stated.tolist())]
    if set(kinds) == {Frequency.DAILY, Frequency.MONTHLY}:  # A spreadsheet made some months days.
        yield Frequency.DAILY, rows
        return
    for kind in kinds:
        part = rows[stated == kind] if len(kinds) > 1 else rows
        if len(part) == 1 and len(kinds) > 1:
            where = _quote(table, part[0], table.date_column)
            raise DataError(f"{where} is the only {kind} date. Write it like the others.")
        yield kind, part


def _read_table(
    sheet: Grid, table: Table, source: str, fallback: str, options: ReadOptions, notes: list[str]
) -> list[Series]:
    value_columns, key_columns = find_roles(table, notes)
    if not value_columns:
        raise NoTableError("it has dates but no values.")
    groups = find_groups(
        table, value_columns, key_columns, owner_above(sheet, table), fallback, notes
    )
    date_quote = partial(_quote, table, column=table.date_column)
    dates = read_dates(table.body.cells[:, table.date_column], options.dates, date_quote, notes)
    values = _read_values(table, value_columns, options.decimal, notes)
    found, irregular, too_short = [], [], []
    for group in groups:
        series_id, name, former_id, spare_id = group.label
        for stated, rows in _by_stated_frequency(table, dates, group.rows):
            days, numbers = dates.days[rows], values[group.column][rows]
            if (stated is Frequency.DAILY and len(rows) == 1) or np.isnan(numbers).all():
                too_short.append(series_id)
                continue
            try:
                if (frequency := find_frequency(days, numbers, stated)) is None:
                    frequency = Frequency.DAILY
                    irregular.append(series_id)
                row_name = table.body.part(rows, slice(0)).row_name
                observed = by_period(days, numbers, frequency, options.duplicates, row_name, notes)
            except DataError as error:
                where = table.body.column_name(group.column, series_id)
                raise DataError(f"in {where}, {error}", error.option) from error
            found.append(
                Series(
                    series_id,
                    frequency,
                    observed,
                    source,
                    name,
                    group.transform_code,
                    former_id,
                    spare_id,
                )
            )
    if not found:
        raise NoTableError("each series has only one date, or no values. Add more dates.")
    if too_short:
        notes.append(f"Skipped for having no values, or only one date: {listed(too_short)}.")
    if irregular:
        notes.append(
            f"The dates of {listed(irregular)} are irregular. They are kept as daily values on "
            "those dates only, and nothing is filled in between."
        )
    return found


def read_grid(
    grid: Grid, source: str, fallback: str, options: ReadOptions, notes: list[str]
) -> list[Series]:
    """`fallback` is the id of a series that has no name in the grid."""
    return [
        series
        for part, column in find_tables(grid, notes)
        for series in _read_table(
            grid, find_body(part, column, notes), source, fallback, options, notes
        )
    ]
