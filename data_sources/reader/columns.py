"""Tell columns of values from remarks, and from keys, which say whose values a row holds."""

import re

import numpy as np
import pandas as pd

import data_sources.reader.headings as headings
from data_sources.errors import listed
from data_sources.reader.body import Table
from data_sources.reader.grid import Cells, as_text, spread
from data_sources.reader.notation import decimal_marks, is_blank, is_number
from data_sources.reader.numbers import is_missing
from data_sources.reader.stamps import is_bare_number, read_stamp

_NEVER_A_KEY = headings.STATUS | headings.METADATA | headings.DATE


def _kind(cells: Cells) -> str:
    sample = [cell for cell in spread(cells, 8) if not is_blank(cell)]
    if len(sample) < 12:
        sample = [cell for cell in spread(cells[~is_missing(cells)], 8) if not is_blank(cell)]
    if not sample:
        # Flagged gaps may have crowded the values out of the sample.
        sample = [cell for cell in pd.unique(cells) if not is_blank(cell)][:24]
    if not sample:
        return "empty"
    if 2 * sum(map(is_number, sample)) >= len(sample):
        return "numbers"
    if 2 * sum(not is_bare_number(c) and read_stamp(c) is not None for c in sample) > len(sample):
        return "dates"
    # Numbers in a spelling that is not known must be refused, and not skipped as remarks.
    spoilt = sum(bool(re.match(r"\W{0,2}\d+([.,]\d|\W*$)", as_text(cell))) for cell in sample)
    if 2 * spoilt > len(sample):
        return "numbers"
    suffixed = sum(bool(decimal_marks(as_text(cell))) for cell in sample)
    return "suffixed" if 2 * suffixed > len(sample) else "text"


def _repeats(table: Table, columns: list[int]) -> int:
    """Count the rows that repeat an earlier row's date and its cells in these columns."""
    cells = table.body.cells[:, [table.date_column, *columns]]
    return int(pd.DataFrame(cells, dtype=object).duplicated().sum())


def _settled_kind(table: Table, column: int) -> str:
    """Tell amounts such as 3M from maturities, of which a long table has a few for every date."""
    cells, heading = table.body.cells[:, column], table.heading(column)
    if (kind := _kind(cells)) != "suffixed":
        return kind
    few = len(pd.unique(cells)) <= max(1, len(cells) // 2)
    labels = heading in headings.CODE or (few and heading not in headings.VALUE)
    return "text" if labels else "numbers"


def _keys(table: Table, candidates: list[int], values: list[int]) -> list[int]:
    cells, heading = table.body.cells, table.heading(values[0])
    filled = {j: float(np.mean(cells[:, j] != "")) for j in candidates}
    keys = [j for j in candidates if filled[j] == 1]
    if heading in headings.SDMX_VALUE:
        # What follows the value describes it, and may change along a series.
        keys = [j for j in keys if j < values[0] or table.heading(j) in headings.TITLE] or keys
    elif heading not in headings.VALUE and candidates and 4 * _repeats(table, []) < len(cells):
        return [j for j in keys if table.heading(j) in headings.DIMENSION | headings.SERIES_ID]
    spare = [j for j in candidates if j not in keys and filled[j] > 0.5]
    left = _repeats(table, keys) if spare else 0
    for j in spare:
        if left and (fewer := _repeats(table, [*keys, j])) < left:
            keys, left = sorted([*keys, j]), fewer
    return keys


def _is_code(table: Table, column: int) -> bool:
    """Say whether a column of numbers only describes the column that is headed as the value."""
    cells = table.body.cells
    if table.heading(column) in _NEVER_A_KEY | headings.CODE:
        return True
    most_on_one_date = np.bincount(pd.factorize(cells[:, table.date_column])[0]).max()
    is_sdmx = any(cell in headings.SDMX_VALUE for cell in table.head.cells[-1])
    return is_sdmx or len(pd.unique(cells[:, column])) <= most_on_one_date


def _values(table: Table, kinds: dict[int, str]) -> list[int]:
    def counts_rows(j: int) -> bool:
        return j < table.date_column and len(table.head.cells) > 0 and not table.heading(j)

    values = [j for j in kinds if kinds[j] == "numbers" and not counts_rows(j)]
    values = [j for j in values if table.heading(j) not in headings.FLAG]
    generic = [j for j in values if table.heading(j) in headings.VALUE]
    if len(generic) == 1:
        return generic + [j for j in values if j not in generic and not _is_code(table, j)]
    measures = [j for j in values if table.heading(j) not in headings.CODE]
    return measures if measures and measures != values and _repeats(table, []) else values


def find_roles(table: Table, notes: list[str]) -> tuple[list[int], list[int]]:
    """Return the columns of values, and those of keys, which only a long table has."""
    cells = table.body.cells
    kinds = {j: _settled_kind(table, j) for j in range(cells.shape[1]) if j != table.date_column}
    if table.body.transposed:
        values, keys = [j for j in kinds if kinds[j] == "numbers"], []
    else:
        values = _values(table, kinds)
        candidates = [
            j
            for j in sorted(kinds.keys() - set(values))
            if kinds[j] != "dates" and table.heading(j) and table.heading(j) not in _NEVER_A_KEY
        ]
        keys = _keys(table, candidates, values) if values else []
    unused = sorted(kinds.keys() - {*values, *keys})
    unused = [j for j in unused if table.heading(j) or kinds[j] != "empty"]
    if skipped := [table.body.column_name(j, table.heading(j)) for j in unused]:
        notes.append(f"Skipped as empty, or as flags or remarks: {listed(skipped)}.")
    return values, keys
