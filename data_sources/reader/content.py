"""Turn the bytes of a file into series with distinct ids."""

import re
from collections import Counter
from dataclasses import replace

from data_sources.errors import DataError
from data_sources.reader.axis import NO_TABLE
from data_sources.reader.datasets import is_parquet, is_stata, read_parquet, read_stata
from data_sources.reader.delimited import read_delimited
from data_sources.reader.grid import NoTableError
from data_sources.reader.labels import label, one_line
from data_sources.reader.limits import LARGEST_FILE_MB, check_series
from data_sources.reader.options import ReadOptions, Understood
from data_sources.reader.table import read_grid
from data_sources.reader.text import decode
from data_sources.reader.workbook import is_workbook, read_sheets
from data_sources.series import Key, Series, file_stem, fingerprint

_DEFAULT_SHEET = re.compile(r"(?i)(sheet|tabelle|feuil|foglio|hoja|blad|ark)\s*1|data")


def _shared(keys: list[tuple[str, Key]]) -> set[str]:
    """Find the ids that several sheets use."""
    return {key[0] for key, count in Counter(key for _, key in set(keys)).items() if count > 1}


def _named_by_sheet(found: list[tuple[str, Series]], notes: list[str]) -> list[Series]:
    shared = _shared([(sheet, one.key) for sheet, one in found])
    once = _shared([(sheet, (one.former_id or one.id, one.frequency)) for sheet, one in found])
    named = []
    for sheet, one in found:
        first = one.former_id or one.id
        # A sheet that is named for its instrument says more than the file's name does.
        by_sheet = first in once and one.id.endswith(f"{sheet}.{first}") and not sheet[-1].isdigit()
        first = label(f"{sheet}.{first}").id if first in once else first
        best = first if by_sheet else label(f"{sheet}.{one.id}").id if one.id in shared else one.id
        spare = one.spare_id if best == one.id else ""
        named.append(
            replace(one, id=best, former_id="" if best == first else first, spare_id=spare)
        )
    if shared:
        notes.append("Ids that several sheets use start with the sheet's name.")
    return named


def _distinct(found: list[Series]) -> list[Series]:
    kept: dict[Key, Series] = {}
    for series in found:
        earlier = kept.setdefault(series.key, series)
        if earlier is not series and fingerprint(earlier.values) != fingerprint(series.values):
            raise DataError(f"two different series are named {series.id}. Give each its own name.")
    return list(kept.values())


def _read_workbook(
    content: bytes, name: str, options: ReadOptions, notes: list[str]
) -> list[Series]:
    found: list[tuple[str, Series]] = []
    reason = NO_TABLE
    faults: list[DataError] = []
    for sheet, grid in read_sheets(content, options.sheet, notes):
        fallback = (
            file_stem(name) if _DEFAULT_SHEET.fullmatch(sheet) else f"{file_stem(name)} {sheet}"
        )
        sheet_notes: list[str] = []
        try:
            read = _distinct(read_grid(grid, name, fallback, options, sheet_notes))
        except NoTableError as error:
            reason = str(error) if grid.cells.size else reason
            notes.append(f"Sheet {sheet} holds no series, and is skipped.")
        except DataError as error:
            faults.append(DataError(f"on sheet {sheet}, {error}", error.option))
            notes.append(f"Sheet {sheet} cannot be read, and is skipped: {error}")
        else:
            found += [(sheet, series) for series in read]
            notes += [f"Sheet {sheet}: {note}" for note in sheet_notes]
        check_series(len(found))
    if not found:
        raise faults[0] if faults else DataError(reason)
    return _named_by_sheet(found, notes)


def read_content(content: bytes, name: str, options: ReadOptions) -> Understood:
    if len(content) > LARGEST_FILE_MB * 2**20:
        raise DataError(f"it is larger than {LARGEST_FILE_MB} MB. Split it.")
    notes: list[str] = []
    if is_workbook(content):
        found = _read_workbook(content, name, options, notes)
    elif is_stata(content):
        grid, titles = read_stata(content)
        found = read_grid(grid, name, file_stem(name), options, notes)
        found = [replace(s, name=one_line(titles.get(s.id, "")) or s.name) for s in found]
    elif is_parquet(content):
        found = read_grid(read_parquet(content), name, file_stem(name), options, notes)
    else:
        grid = read_delimited(decode(content, options.encoding, notes), notes)
        found = read_grid(grid, name, file_stem(name), options, notes)
    check_series(len(found))
    return Understood(_distinct(found), list(dict.fromkeys(map(one_line, notes))))
