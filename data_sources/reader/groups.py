"""Find which cells of a table make up each series, and under what name."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

import data_sources.reader.headings as headings
from data_sources.errors import DataError
from data_sources.reader.body import Table
from data_sources.reader.grid import Positions, as_text, merged
from data_sources.reader.header_names import name_columns, transform_codes
from data_sources.reader.header_words import declares_ids
from data_sources.reader.key_names import Key, name_keys
from data_sources.reader.labels import Label, label, renamed
from data_sources.reader.limits import check_series
from data_sources.reader.owners import Owner, with_file, with_owner, with_spare_file
from data_sources.reader.places import is_place


@dataclass(frozen=True, eq=False)
class Group:
    label: Label
    column: int
    rows: Positions
    transform_code: int | None = None


def _completed(named: Label, keys: list[Key], owner: Owner, file: str) -> Label:
    """Add what the keys leave out: the owner, or where they are only places, what is measured."""
    places = [key.is_headed(headings.PLACE) for key in keys]
    if is_place(named.id) or (places == [True] and not named.former_id):
        return with_spare_file(named, file)
    if any(places) or any(key.is_headed(headings.SERIES_KEY) for key in keys):
        return named
    return with_owner(named, owner)


def _transposed_labels(table: Table, columns: list[int], owner: Owner, file: str) -> list[Label]:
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
    for j, (series_id, *_) in zip(columns, labels, strict=True):
        if (earlier := seen.setdefault(series_id, j)) != j:
            both = " and ".join(map(table.body.column_name, (earlier, j)))
            raise DataError(f"{both} are both named {series_id}. Give each its own name.")
    return [_completed(one, keys, owner, file) for one in with_file(labels, file)]


def _with_heading(named: Label, heading: str, alone: bool) -> Label:
    """Add the heading of a column of values, unless the key `alone` says what they are."""
    ending = "" if heading in headings.VALUE else f".{heading}"
    first = label((named.former_id or named.id) + ending, named.name)
    return renamed(first, named.id + ("" if alone and heading in headings.MAIN_MEASURE else ending))


def _long_groups(
    table: Table, values: list[int], key_columns: list[int], owner: Owner, file: str
) -> list[Group]:
    cells = table.body.cells
    frame = pd.DataFrame(cells[:, key_columns], dtype=object)
    codes = frame.groupby(list(frame.columns), sort=False).ngroup().to_numpy()
    check_series((codes.max() + 1) * len(values))
    members = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    firsts = [rows[0] for rows in members]
    keys = [Key(table.heading(j), list(map(as_text, cells[firsts, j]))) for j in key_columns]
    alone = len(values) == 1 and any(key.is_headed(headings.INSTRUMENT) for key in keys)
    return [
        Group(_completed(_with_heading(named, table.heading(j), alone), keys, owner, file), j, rows)
        for named, rows in zip(name_keys(keys), members, strict=True)
        for j in values
    ]


def _column_labels(
    table: Table, columns: list[int], owner: Owner, fallback: str, notes: list[str]
) -> list[Label]:
    labels = name_columns(table, columns, fallback, notes)
    if len(labels) == 1 and (heading := labels[0].former_id or labels[0].id) in headings.VALUE:
        notes.append(f"The heading {heading} names no series, so the file or the sheet does.")
        labels = [renamed(label(fallback), labels[0].id.removesuffix(heading) + fallback)]
    elif (by_file := with_file(labels, fallback)) != labels:
        notes.append("Headings that would fit any instrument start with the file's name.")
        labels = by_file
    if declares_ids(table.labels()):
        return labels
    if 2 * sum(is_place(one.id) for one in labels) > len(labels):
        return [with_spare_file(one, fallback) for one in labels]
    return [with_owner(one, owner) for one in labels]


def find_groups(
    table: Table,
    columns: list[int],
    key_columns: list[int],
    owner: Owner,
    fallback: str,
    notes: list[str],
) -> list[Group]:
    check_series(len(columns))
    if key_columns:
        keys = ", ".join(table.heading(j) for j in key_columns)
        notes.append(f"The table is long: series are told apart by {keys}.")
        return _long_groups(table, columns, key_columns, owner, fallback)
    labels = _transposed_labels(table, columns, owner, fallback) if table.body.transposed else []
    if not table.body.transposed:
        notes.append("Dates run down, and each column is a series.")
    labels = labels or _column_labels(table, columns, owner, fallback, notes)
    rows, codes = np.arange(len(table.body.cells)), transform_codes(table, columns)
    return [Group(n, j, rows, code) for n, j, code in zip(labels, columns, codes, strict=True)]
