"""Opening a SQLite file that carries a format version."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from data_sources.errors import DataError, DiskFullError


@contextmanager
def transaction(path: Path, schema: str, version: int) -> Iterator[sqlite3.Connection]:
    """Open a connection whose changes are all kept or all undone. `schema` may run twice."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, timeout=30)) as connection:
            connection.row_factory = sqlite3.Row
            found = connection.execute("PRAGMA user_version").fetchone()[0]
            if found > version:
                raise DataError(
                    f"{path} was written by a newer Stressboard (format {found}). Upgrade."
                )
            if found < version:
                connection.executescript(
                    f"BEGIN IMMEDIATE; {schema}; PRAGMA user_version = {version}; COMMIT"
                )
            with connection:
                yield connection
    except (sqlite3.DatabaseError, OSError) as error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL:
            raise DiskFullError from error
        raise DataError(
            f"Cannot use {path}: {error}. Check that the folder is writable and has space, restore "
            "the file from a backup, or set STRESSBOARD_HOME to another folder."
        ) from error
