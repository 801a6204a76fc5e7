"""From rows of cells to series: dates down the first column, and a series in each other one."""

import re
from collections import Counter
from datetime import date

import numpy as np
import pandas as pd

from data_sources.errors import DataError
from data_sources.frequency import Frequency, infer_frequency, period_dates
from data_sources.reader.dates import looks_like_date, read_dates, unreadable_date
from data_sources.reader.numbers import decimal_mark, read_number
from data_sources.reader.text import Row
from data_sources.series import Series

_LAYOUT = (
    "Use FRED's layout: a header such as observation_date,GS10, then a date and a value a line."
)
# FRED-MD and FRED-QD put these rows between the header and the data.
_ANNOTATIONS = {"transform", "factors"}
_DATE_HEADINGS = {"date", "observation_date", "sasdate"}
_LONGEST_ID = 100


def _label(row: Row) -> str:
    return row.cells[0].lower().rstrip(":")


def _is_data(row: Row) -> bool:
    return len(row.cells) > 1 and looks_like_date(row.cells[0])


def _holds_numbers(row: Row) -> bool:
    """Then it is no title or footnote, and skipping it would lose an observation."""
    cells = [cell for cell in row.cells[1:] if cell]
    return bool(cells) and all(re.fullmatch(r"[-+−]?[\d.,]*\d[\d.,]*", cell) for cell in cells)


def _dates_first(rows: list[Row]) -> list[Row]:
    """Move the column with a date heading to the front."""
    headings = (
        i for row in rows[:20] for i, cell in enumerate(row.cells) if cell.lower() in _DATE_HEADINGS
    )
    if not (i := next(headings, 0)):
        return rows
    return [
        Row(row.line, [*row.cells[i : i + 1], *row.cells[:i], *row.cells[i + 1 :]]) for row in rows
    ]


def _locate(rows: list[Row]) -> tuple[Row, list[str], list[Row]]:
    """The header, the transformation codes and the data, without titles and footnotes."""
    dated = [i for i, row in enumerate(rows) if _is_data(row)]
    if not dated:
        raise DataError(f"no line starts with a date and a value. {_LAYOUT}")
    above = [row for row in rows[: dated[0]] if _label(row) not in _ANNOTATIONS]
    codes = next((row.cells for row in rows[: dated[0]] if _label(row) == "transform"), [])
    candidates = [row for row in above if any(row.cells[1:])]
    if not candidates:
        raise DataError(f"no header above line {rows[dated[0]].line} names the series. {_LAYOUT}")
    # A row of units may follow the header, and a title may precede it.
    headed = [row for row in candidates if _label(row) in _DATE_HEADINGS]
    header = headed[0] if headed else candidates[-1]
    for row in above[above.index(header) + 1 :]:
        if _holds_numbers(row):
            raise unreadable_date(row.cells[0], row.line)
    if not headed and _holds_numbers(header) and len(above) > 1:
        raise unreadable_date(header.cells[0], header.line)
    for row in rows[dated[-1] + 1 :]:
        if _holds_numbers(row):
            raise unreadable_date(row.cells[0], row.line)
        if looks_like_date(row.cells[0]):
            raise DataError(f"line {row.line} is cut short. Download or save the file again.")
    body = [row for row in rows[dated[0] : dated[-1] + 1] if row.cells != header.cells]
    return header, codes, body


def _check_columns(header: Row, body: list[Row]) -> None:
    names = header.cells[1:]
    for name, count in Counter(filter(None, names)).items():
        if count > 1:
            raise DataError(f"{count} columns are named {name}. Give each its own name.")
        if len(name) > _LONGEST_ID or not name.isprintable():
            raise DataError(
                f"the column name {name[:40]!r} is not one line of at most {_LONGEST_ID} "
                "characters. Shorten it."
            )
    for row in body:
        for i, cell in enumerate(row.cells[1:]):
            if cell and (i >= len(names) or not names[i]):
                raise DataError(
                    f"line {row.line} has '{cell[:40]}' in column {i + 2}, which has no name. Name "
                    "the column, or quote numbers that contain the separator."
                )


def _dated_values(
    values: list[float], dates: list[date], lines: list[int]
) -> tuple[Frequency, pd.Series]:
    index = pd.DatetimeIndex(np.array(dates, "datetime64[D]"))
    table = pd.DataFrame({"value": values, "line": lines}, index).sort_index(kind="stable")
    observed = table.dropna()
    # A quarterly column of a monthly table is quarterly. One with few values goes by the table.
    spacing = observed if observed.index.nunique() > 3 else table
    frequency = infer_frequency(pd.DatetimeIndex(spacing.index.unique()))
    if frequency is not Frequency.WEEKLY:
        observed.index = period_dates(pd.DatetimeIndex(observed.index), frequency)
    repeated = observed[observed.index.duplicated(keep=False)]
    for day, same in repeated.groupby(level=0):
        if same["value"].nunique() > 1:
            raise DataError(
                f"lines {' and '.join(map(str, same['line']))} give different {frequency} values "
                f"for {day:%Y-%m-%d}. Keep one."
            )
    return frequency, observed["value"][~observed.index.duplicated()].rename(None)


def read_table(rows: list[Row], source: str, comma_separated: bool) -> list[Series]:
    header, codes, body = _locate(_dates_first(rows))
    _check_columns(header, body)
    lines = [row.line for row in body]
    dates = read_dates([row.cells[0] for row in body], lines)
    mark = decimal_mark(
        ((row.line, cell) for row in body for cell in row.cells[1:]), comma_separated
    )
    found = []
    for i, name in enumerate(header.cells[1:], start=1):
        cells = [row.cells[i] if i < len(row.cells) else "" for row in body]
        if not any(re.search(r"\d", cell) for cell in cells):
            continue  # empty, or remarks
        numbers = [read_number(cell, mark, name, n) for cell, n in zip(cells, lines, strict=True)]
        try:
            frequency, values = _dated_values(numbers, dates, lines)
        except DataError as error:
            raise DataError(f"in column {name}, {error}") from error
        code = read_number(codes[i] if i < len(codes) else "", mark, name, header.line + 1)
        transform_code = int(code) if code in range(1, 8) else None
        found.append(Series(name, frequency, values, source, transform_code=transform_code))
    if not found:
        raise DataError(f"it has dates but no values. {_LAYOUT}")
    return found
