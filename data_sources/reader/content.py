"""Turn the bytes of a text file or a workbook into series with distinct ids."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import PurePath

from data_sources.errors import DataError
from data_sources.reader.axis import NO_TABLE
from data_sources.reader.delimited import read_delimited
from data_sources.reader.grid import NoTableError
from data_sources.reader.labels import label, one_line
from data_sources.reader.limits import LARGEST_FILE_MB, check_series
from data_sources.reader.options import ReadOptions, Understood
from data_sources.reader.table import read_grid
from data_sources.reader.text import decode
from data_sources.reader.workbook import is_workbook, read_sheets
from data_sources.series import Key, Series, fingerprint

_DEFAULT_SHEET = re.compile(r"(?i)(sheet|tabelle|feuil|foglio|hoja|blad|ark)\s*1|data")


def _stem(name: str) -> str:
    """Return a file's name without its suffix, or the number that a browser gives a second copy."""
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
    sheets_by_key = Counter(key for key, _ in {(series.key, sheet) for sheet, series in found})
    shared = {series_id for (series_id, _), count in sheets_by_key.items() if count > 1}
    if shared:
        notes.append("Ids that several sheets use start with the sheet's name.")
    return [
        replace(series, id=label(f"{sheet}.{series.id}").id) if series.id in shared else series
        for sheet, series in found
    ]


def read_content(content: bytes, name: str, options: ReadOptions) -> Understood:
    if len(content) > LARGEST_FILE_MB * 2**20:
        raise DataError(f"it is larger than {LARGEST_FILE_MB} MB. Split it.")
    notes: list[str] = []
    if is_workbook(content):
        found = _read_workbook(content, name, options, notes)
    else:
        grid = read_delimited(decode(content, options.encoding, notes), notes)
        found = read_grid(grid, name, _stem(name), options, notes)
    check_series(len(found))
    kept: dict[Key, Series] = {}
    for series in found:
        earlier = kept.setdefault(series.key, series)
        if earlier is not series and fingerprint(earlier.values) != fingerprint(series.values):
            raise DataError(f"two different series are named {series.id}. Give each its own name.")
    return Understood(list(kept.values()), list(dict.fromkeys(map(one_line, notes))))
