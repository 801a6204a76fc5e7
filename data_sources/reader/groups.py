"""Find which cells of a table make up each series, and under what name."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

import data_sources.reader.headings as headings
from data_sources.errors import DataError
from data_sources.reader.body import Table
from data_sources.reader.grid import Positions, as_text, merged
from data_sources.reader.header_names import name_columns, transform_codes
from data_sources.reader.key_names import Key, name_keys
from data_sources.reader.labels import Label, label
from data_sources.reader.limits import check_series


@dataclass(frozen=True, eq=False)
class Group:
    label: Label
    column: int
    rows: Positions
    transform_code: int | None = None


def _transposed_labels(table: Table, columns: list[int]) -> list[Label]:
    keys = [
        Key(heading, [as_text(cell) for cell in row[columns]])
        for heading, row in zip(table.labels(), table.head.cells, strict=True)
        if heading not in headings.METADATA | headings.STATUS
    ]
    keys = [key for key in keys if any(c and c not in headings.VALUE for c in key.cells)]
    if not keys:
        return []
    # A merged cell stands beside only the first row of its group.
    if not all(keys[0].cells) and keys[0].cells[0] and len(keys) > 1:
        keys[0] = Key(keys[0].heading, merged(keys[0].cells))
    labels, seen = name_keys(keys), dict[str, int]()
    for j, (series_id, _) in zip(columns, labels, strict=True):
        if (earlier := seen.setdefault(series_id, j)) != j:
            both = " and ".join(map(table.body.column_name, (earlier, j)))
            raise DataError(f"{both} are both named {series_id}. Give each its own name.")
    return labels


def _long_groups(table: Table, values: list[int], key_columns: list[int]) -> list[Group]:
    cells = table.body.cells
    frame = pd.DataFrame(cells[:, key_columns], dtype=object)
    codes = frame.groupby(list(frame.columns), sort=False).ngroup().to_numpy()
    check_series((codes.max() + 1) * len(values))
    members = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    firsts = [rows[0] for rows in members]
    keys = [Key(table.heading(j), list(map(as_text, cells[firsts, j]))) for j in key_columns]
    titles = {j: table.heading(j) for j in values}
    endings = {j: "" if title in headings.VALUE else f".{title}" for j, title in titles.items()}
    return [
        Group(label(named.id + endings[j], named.name), j, rows)
        for named, rows in zip(name_keys(keys), members, strict=True)
        for j in values
    ]


def find_groups(
    table: Table, columns: list[int], key_columns: list[int], fallback: str, notes: list[str]
) -> list[Group]:
    check_series(len(columns))
    if key_columns:
        keys = ", ".join(table.heading(j) for j in key_columns)
        notes.append(f"The table is long: series are told apart by {keys}.")
        return _long_groups(table, columns, key_columns)
    labels = _transposed_labels(table, columns) if table.body.transposed else []
    if not table.body.transposed:
        notes.append("Dates run down, and each column is a series.")
    labels = labels or name_columns(table, columns, fallback, notes)
    if len(labels) == 1 and labels[0].id in headings.VALUE:
        notes.append(f"The heading {labels[0].id} names no series, so the file or the sheet does.")
        labels = [label(fallback)]
    rows, codes = np.arange(len(table.body.cells)), transform_codes(table, columns)
    return [Group(n, j, rows, code) for n, j, code in zip(labels, columns, codes, strict=True)]
