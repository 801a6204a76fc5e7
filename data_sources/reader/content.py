"""From the bytes of a text file or a workbook to series with distinct ids."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import PurePath

from data_sources.errors import DataError
from data_sources.reader.axis import NO_TABLE
from data_sources.reader.delimited import read_delimited
from data_sources.reader.grid import NoTableError
from data_sources.reader.labels import label, one_line
from data_sources.reader.limits import check_series, check_size
from data_sources.reader.options import ReadOptions, Understood
from data_sources.reader.table import read_grid
from data_sources.reader.text import decode_as
from data_sources.reader.workbook import is_workbook, read_sheets
from data_sources.series import Series, fingerprint

_DEFAULT_SHEET = re.compile(r"(?i)(sheet|tabelle|feuil|foglio|hoja|blad|ark)\s*1|data")


def _stem(name: str) -> str:
    """Without the number that a browser gives a second download."""
    return re.sub(r" ?\(\d+\)$", "", PurePath(name).stem)


def _read_workbook(
    content: bytes, name: str, options: ReadOptions, notes: list[str]
) -> list[Series]:
    found: list[tuple[str, Series]] = []
    reason = NO_TABLE
    for sheet, grid in read_sheets(content, options.sheet, notes):
        fallback = _stem(name) if _DEFAULT_SHEET.fullmatch(sheet) else f"{_stem(name)} {sheet}"
        sheet_notes: list[str] = []
        try:
            found += [(sheet, s) for s in read_grid(grid, name, fallback, options, sheet_notes)]
        except NoTableError as error:
            reason = str(error) if grid.cells.size else reason
            notes.append(f"Sheet {sheet} holds no series, and is skipped.")
        except DataError as error:
            if error.option or options.sheet or not found:
                raise DataError(f"on sheet {sheet}, {error}", error.option) from error
            remedy = "To read another sheet alone, set sheet (--sheet)."
            raise DataError(f"on sheet {sheet}, {error} {remedy}", "sheet") from error
        else:
            notes += [f"Sheet {sheet}: {note}" for note in sheet_notes]
        check_series(len(found))
    if not found:
        raise DataError(reason)
    places = {(series.id, series.frequency, sheet) for sheet, series in found}
    shared = {key[0] for key, count in Counter(p[:2] for p in places).items() if count > 1}
    if shared:
        notes.append("Ids that several sheets use start with the sheet's name.")
    return [
        replace(series, id=label(f"{sheet}.{series.id}").id) if series.id in shared else series
        for sheet, series in found
    ]


def _distinct(found: list[Series]) -> list[Series]:
    kept: dict[tuple[str, str], Series] = {}
    for series in found:
        earlier = kept.setdefault((series.id, series.frequency), series)
        if earlier is not series and fingerprint(earlier.values) != fingerprint(series.values):
            raise DataError(f"two different series are named {series.id}. Give each its own name.")
    return list(kept.values())


def read_content(content: bytes, name: str, options: ReadOptions) -> Understood:
    check_size(len(content))
    notes: list[str] = []
    if is_workbook(content):
        found = _read_workbook(content, name, options, notes)
    else:
        grid = read_delimited(decode_as(content, options.encoding, notes), notes)
        found = read_grid(grid, name, _stem(name), options, notes)
    check_series(len(found))
    return Understood(_distinct(found), list(dict.fromkeys(map(one_line, notes))))
