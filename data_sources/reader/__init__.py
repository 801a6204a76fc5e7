"""Reading users' files: CSV, TSV, Excel, Stata and Parquet, as people and publishers save them."""

import re
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from data_sources.agreement import compare
from data_sources.errors import DataError
from data_sources.reader import vintages
from data_sources.reader.archives import is_archive, members
from data_sources.reader.content import read_content
from data_sources.reader.labels import one_line
from data_sources.reader.limits import LARGEST_FILE_MB
from data_sources.reader.options import ReadOptions, Understood
from data_sources.series import Series, fingerprint

__all__ = [
    "LARGEST_FILE_MB",
    "ReadOptions",
    "Understood",
    "read_bytes",
    "read_dated",
    "read_file",
    "read_paths",
]

Tell = Callable[[str], None]

_SUFFIXES = (".csv", ".tsv", ".xls", ".xlsx", ".dta", ".parquet", ".pq")
_DETECT = ReadOptions()
# These notes help in a preview, but for a folder of files they would bury those that matter.
_ROUTINE = re.compile(
    r"Cells are separated|Dates run down|Numbers have a decimal point|The date \d{4}\S* is"
)


def read_bytes(content: bytes, name: str, options: ReadOptions = _DETECT) -> Understood:
    """Read a file's content. `name` becomes the source, and the id of a series that has none."""
    name = one_line(name)
    try:
        return read_content(content, name, options)
    except DataError as error:
        raise DataError(f"Cannot read {name}: {error}", error.option) from error


def read_file(path: Path, options: ReadOptions = _DETECT) -> Understood:
    try:
        with path.open("rb") as file:
            content = file.read(
                LARGEST_FILE_MB * 2**20 + 1
            )  # One byte more shows that it is too large.
    except OSError as error:
        raise DataError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
    return read_bytes(content, path.name, options)


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    files = sorted(
        file
        for file in path.iterdir()
        if file.suffix.lower() in _SUFFIXES
        and file.is_file()
        and not file.name.startswith((".", "~$"))
    )
    if not files:
        raise DataError(
            f"{path} holds no CSV, TSV or Excel file, and none of Stata or Parquet. Name a file, "
            "or a folder with some."
        )
    return files


def _noted(name: str, understood: Understood, tell: Tell) -> list[Series]:
    for note in understood.notes:
        if not _ROUTINE.search(note):
            tell(f"{name}: {note}")
    return understood.series


def _distinct(read: Iterable[tuple[Path, Series]]) -> list[Series]:
    """Keep one copy of each series. A file that has other things under like headings is kept whole.

    The import then gives that file's series their fuller ids.
    """
    found: dict[tuple[str, str], tuple[Path, Series]] = {}
    for file, group in groupby(read, itemgetter(0)):
        batch = [series for _, series in group]
        apart = any(
            one.spare_id
            and one.key in found
            and compare(found[one.key][1], one).verdict == "different"
            for one in batch
        )
        for series in batch:
            key = (apart and series.spare_id) or series.id, series.frequency
            earlier_file, earlier = found.setdefault(key, (file, series))
            if fingerprint(earlier.values) != fingerprint(series.values):
                raise DataError(
                    f"{earlier_file} and {file} hold different versions of the {series.frequency} "
                    f"series {series.id}. Import them one at a time, the one to use last."
                )
    return [series for _, series in found.values()]


def read_paths(
    paths: Iterable[Path], options: ReadOptions = _DETECT, tell: Tell = lambda _: None
) -> list[Series]:
    """Read every series in the given files and folders. Two files may not disagree about one.

    `tell` is called with each note of what the reader assumed or left out.
    """
    files = (file for path in paths for file in _files(path))
    return _distinct(
        (file, one) for file in files for one in _noted(file.name, read_file(file, options), tell)
    )


def _archived(path: Path, options: ReadOptions, tell: Tell) -> Iterator[tuple[date, Understood]]:
    found = False
    for name, content in members(path):
        if day := vintages.named_month(name):
            found = True
            yield day, read_bytes(content, name, options)
        else:
            tell(f"{path.name}: {one_line(name)} is not named by a month, and is skipped.")
    if not found:
        raise DataError(
            f"{path.name} holds no CSV file that is named by a month, such as 2008-10.csv. An "
            "archive is taken for vintages: unpack any other, and import its files."
        )


def read_dated(
    paths: Iterable[Path], options: ReadOptions = _DETECT, tell: Tell = lambda _: None
) -> Iterator[vintages.Dated]:
    """Read as `read_paths` does, and archives too, giving each vintage with its day."""
    files = [file for path in paths for file in _files(path)]
    monthly, current = vintages.vintage_files(files), list[tuple[Path, Series]]()
    for file in files:
        if is_archive(file):
            for day, understood in _archived(file, options, tell):
                yield from (vintages.checked(day, series) for series in understood.series)
        elif file in monthly:
            yield from (vintages.checked(monthly[file], s) for s in read_file(file, options).series)
        else:
            found = _noted(file.name, read_file(file, options), tell)
            yield from (columns := vintages.column_vintages(found))
            current += [] if columns else [(file, series) for series in found]
    yield from ((None, series) for series in _distinct(current))
