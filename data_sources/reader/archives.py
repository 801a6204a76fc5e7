"""Read the files in a zip or tar archive into memory. Nothing is ever unpacked to disk."""

import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from data_sources.errors import DataError
from data_sources.reader.limits import LARGEST_ARCHIVE_MB, LARGEST_FILE_MB, MOST_MEMBERS

_SUFFIXES = (".zip", ".tar", ".tgz", ".tar.gz", ".tar.xz", ".txz", ".tar.bz2")
DAMAGE = (
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    ValueError,
    RuntimeError,
    OSError,
    OverflowError,  # A header may declare any size or place.
    MemoryError,
)
_END_OF_TAR = 2 * tarfile.BLOCKSIZE


def is_archive(path: Path) -> bool:
    return path.name.lower().endswith(_SUFFIXES) and not path.is_dir()


def _entries(file: IO[bytes], zipped: bool) -> Iterator[tuple[str, int, IO[bytes] | None]]:
    """Give each entry's name and declared size, and its content if it is a plain file."""
    if zipped:
        with zipfile.ZipFile(file) as archive:
            for info in archive.infolist():
                is_folder = info.filename.endswith("/")  # The library's test fails on no name.
                yield info.filename, info.file_size, None if is_folder else archive.open(info)
        return
    with tarfile.open(fileobj=file) as tape:
        for member in tape:
            yield member.name, member.size, tape.extractfile(member) if member.isfile() else None
        # The library takes a damaged header for the end, and checks no checksum short of that.
        stream: IO[bytes] = tape.fileobj  # type: ignore[assignment]
        rest = stream.read(2**20)
        if any(rest) or stream.tell() < tape.offset + _END_OF_TAR:
            raise tarfile.ReadError


def _members(file: IO[bytes], zipped: bool) -> Iterator[tuple[str, bytes]]:
    unpacked = 0
    for count, (name, size, content) in enumerate(_entries(file, zipped), start=1):
        name, unpacked = name.replace("\\", "/").rpartition("/")[2], unpacked + size
        if count > MOST_MEMBERS:
            raise DataError(f"it holds more than {MOST_MEMBERS:,} files. Split it.")
        if size > LARGEST_FILE_MB * 2**20 or unpacked > LARGEST_ARCHIVE_MB * 2**20:
            raise DataError(
                f"it unpacks to more than {LARGEST_ARCHIVE_MB:,} MB, or one of its files to more "
                f"than {LARGEST_FILE_MB}. Split it, or take that file out."
            )
        if content and not name.startswith("."):
            yield name, content.read(size + 1)


def members(path: Path) -> Iterator[tuple[str, bytes]]:
    """Give each file's name, without its folders, and its content."""
    try:
        with path.open("rb") as file:
            yield from _members(file, path.suffix.lower() == ".zip")
    except DataError as error:
        raise DataError(f"Cannot read {path.name}: {error}") from error
    except DAMAGE as error:
        if isinstance(error, OSError) and error.filename:
            raise DataError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
        raise DataError(
            f"Cannot read {path.name}: the archive is damaged, cut short or has a password. "
            "Download it again, or unpack it and import the folder."
        ) from error
