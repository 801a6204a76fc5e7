"""Reading users' files: CSV, TSV and Excel workbooks, as people and publishers save them."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

from data_sources.errors import DataError
from data_sources.reader.content import read_content
from data_sources.reader.labels import one_line
from data_sources.reader.limits import LARGEST_FILE_MB
from data_sources.reader.options import ReadOptions, Understood
from data_sources.series import Series, fingerprint

__all__ = ["LARGEST_FILE_MB", "ReadOptions", "Understood", "read_bytes", "read_file", "read_paths"]

_SUFFIXES = (".csv", ".tsv", ".xls", ".xlsx")
_DETECT = ReadOptions()
# These notes help in a preview, but for a folder of files they would bury those that matter.
_ROUTINE = re.compile(r"Cells are separated|Dates run down|a decimal point\.|The date \d{4}\S* is")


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
            f"{path} holds no CSV, TSV or Excel file. Name a file, or a folder with some."
        )
    return files


def read_paths(
    paths: Iterable[Path],
    options: ReadOptions = _DETECT,
    tell: Callable[[str], None] = lambda _: None,
) -> list[Series]:
    """Read every series in the given files and folders. Two files may not disagree about one.

    `tell` is called with each note of what the reader assumed or left out.
    """
    found: dict[tuple[str, str], tuple[Path, Series]] = {}
    for file in (file for path in paths for file in _files(path)):
        understood = read_file(file, options)
        for note in understood.notes:
            if not _ROUTINE.search(note):
                tell(f"{file.name}: {note}")
        for series in understood.series:
            earlier_file, earlier = found.setdefault(series.key, (file, series))
            if fingerprint(earlier.values) != fingerprint(series.values):
                raise DataError(
                    f"{earlier_file} and {file} hold different versions of the {series.frequency} "
                    f"series {series.id}. Import them one at a time, the one to use last."
                )
    return [series for _, series in found.values()]
