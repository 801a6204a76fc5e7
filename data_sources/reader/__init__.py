"""Reading users' files: FRED's layout and FRED-MD/QD, however a spreadsheet saved them."""

from collections.abc import Iterable
from pathlib import Path

from data_sources.errors import DataError
from data_sources.reader.options import ReadOptions, Understood
from data_sources.reader.table import read_table
from data_sources.reader.text import decode, find_separator, split_rows
from data_sources.series import Series, fingerprint

__all__ = ["LARGEST_FILE_MB", "ReadOptions", "Understood", "read_bytes", "read_file", "read_paths"]

_SUFFIXES = (".csv", ".tsv")
LARGEST_FILE_MB = 50
_DETECT = ReadOptions()


def read_bytes(content: bytes, name: str, options: ReadOptions = _DETECT) -> Understood:
    try:
        text = decode(content)
        separator = find_separator(text)
        return Understood(read_table(split_rows(text, separator), name, separator == ","), [])
    except DataError as error:
        raise DataError(f"Cannot read {name}: {error}", error.option) from error


def read_file(path: Path, options: ReadOptions = _DETECT) -> Understood:
    try:
        return read_bytes(path.read_bytes(), path.name, options)
    except OSError as error:
        raise DataError(f"Cannot read {path}: {error.strerror}. Check the path.") from error


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    files = sorted(
        file
        for file in path.iterdir()
        if file.suffix.lower() in _SUFFIXES and file.is_file() and not file.name.startswith(".")
    )
    if not files:
        raise DataError(f"{path} holds no .csv or .tsv file. Name a file, or a folder with some.")
    return files


def read_paths(paths: Iterable[Path], options: ReadOptions = _DETECT) -> list[Series]:
    """Every series in the given files and folders. Two files may not disagree about one."""
    found: dict[tuple[str, str], tuple[Path, Series]] = {}
    for file in (file for path in paths for file in _files(path)):
        for series in read_file(file, options).series:
            earlier_file, earlier = found.setdefault((series.id, series.frequency), (file, series))
            if fingerprint(earlier.values) != fingerprint(series.values):
                raise DataError(
                    f"{earlier_file} and {file} hold different versions of the {series.frequency} "
                    f"series {series.id}. Import them one at a time, the one to use last."
                )
    return [series for _, series in found.values()]
