"""Naming the columns of a wide table from its header rows."""

from collections import Counter

import data_sources.reader.headings as headings
from data_sources.errors import DataError
from data_sources.reader.body import Table
from data_sources.reader.grid import as_text, merged
from data_sources.reader.header_words import Rows, are_distinct, declares_ids, full_names, joined
from data_sources.reader.labels import Label, is_code, label, one_line, renamed
from data_sources.reader.notation import is_number
from data_sources.reader.stamps import read_stamp


def _naming_rows(table: Table, columns: list[int]) -> Rows:
    """Return the header rows, less those of units, sources and the like if others give names."""
    rows = {i: [as_text(c) for c in row[columns]] for i, row in enumerate(table.head.cells)}
    rows = {i: cells for i, cells in rows.items() if any(cells)}
    labels, about = table.labels(), headings.METADATA | headings.UNIT | headings.STATUS
    named = {i: cells for i, cells in rows.items() if labels[i] not in about}
    units = headings.UNIT | headings.VALUE
    no_units = {i: row for i, row in named.items() if any(c and c not in units for c in row)}
    headed = {i: cells for i, cells in named.items() if labels[i] in headings.DATE}
    # "Date, Index" is the header, whatever titles stand above it, unless they are codes.
    if headed and not headed.keys() & no_units.keys():
        above = {i: c for i, c in no_units.items() if not labels[i] or labels[i] in headings.CODE}
        return above or headed
    return no_units or named


def _id_row(rows: Rows, labels: list[str]) -> int | None:
    distinct = [i for i, cells in rows.items() if are_distinct(cells)]
    headed = [i for i in rows if labels[i] in headings.DATE]
    coded = [
        i
        for i in distinct
        if all(is_code(c) and not is_number(c) and not read_stamp(c) for c in rows[i])
    ]
    declared = [i for i in distinct if labels[i] in headings.SERIES_ID]
    if headed:
        choices = [i for i in declared if i in coded] + [i for i in headed[:1] if i in distinct]
    else:
        choices = declared + coded
    return choices[0] if choices else None


def _stacked(rows: Rows, labels: list[str]) -> tuple[list[str], list[int]]:
    """Prefix the lowest row with those above it until every name differs, and say which it took."""
    headed = [i for i in rows if labels[i] in headings.DATE]
    order = sorted(rows, reverse=True)
    if headed and order[0] > headed[0] + 1:
        order = [i for i in order if i <= headed[0]]
    ids, used = rows[order[0]], order[:1]
    for i in order[1:]:
        if are_distinct(ids):
            break
        ids, used = joined(merged(rows[i]), ids), [*used, i]
    return ids, used


def _titles(table: Table, rows: Rows, ids: list[str]) -> list[str]:
    labels = table.labels()
    others = [i for i, cells in rows.items() if cells != ids]
    titled = [i for i in others if labels[i] in headings.TITLE]
    worded = [i for i in others if not labels[i] and all(" " in cell for cell in rows[i])]
    if titled or worded:
        return rows[(titled or worded)[0]]
    # A legend above the table may give each code, followed by its title.
    legend = {row[0]: as_text(row[1]) for row in table.head.cells}
    return [legend.get(series_id, "") for series_id in ids]


def name_columns(table: Table, columns: list[int], fallback: str, notes: list[str]) -> list[Label]:
    rows, labels, body = _naming_rows(table, columns), table.labels(), table.body
    if not rows:
        notes.append("No header names the series, so the file or the sheet does.")
        if len(columns) == 1:
            return [label(fallback)]
        return [label(f"{fallback} {body.column_name(j)}") for j in columns]
    for i, j in enumerate(columns):
        if not any(cells[i] for cells in rows.values()):
            row = int((body.cells[:, j] != "").argmax())
            raise DataError(
                f"{body.quote(row, j)} has no name above it. Name the column, or quote numbers "
                "that contain the separator."
            )
    chosen = _id_row(rows, labels)
    ids, used = _stacked(rows, labels) if chosen is None else (rows[chosen], [chosen])
    found = [label(*pair) for pair in zip(ids, _titles(table, rows, ids), strict=True)]
    name, count = Counter(each.id for each in found).most_common(1)[0]
    if count > 1:
        raise DataError(f"{count} columns are named {name}. Give each its own name.")
    if chosen is not None and labels[chosen] in headings.SERIES_ID and declares_ids(labels):
        return found
    # A code that was taken out of its title needs no more words.
    full = [
        renamed(one, name) if one.id == one_line(short) else one
        for one, short, name in zip(found, ids, full_names(rows, labels, used), strict=True)
    ]
    return full if are_distinct([one.id for one in full]) else found


def transform_codes(table: Table, columns: list[int]) -> list[int | None]:
    """Read the transformation codes that FRED-MD and FRED-QD have in a row under the header."""
    codes = {f"{code}{end}": code for code in range(1, 8) for end in ("", ".0", ",0")}
    for i, text in enumerate(table.labels()):
        if headings.plain(text) == "transform":
            return [codes.get(as_text(cell)) for cell in table.head.cells[i, columns]]
    return [None] * len(columns)
