"""What users write and keep, as JSON by kind and name. A save or a deletion erases no version."""

import copy
import json
import sqlite3
from collections.abc import Callable
from contextlib import AbstractContextManager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from data_sources.database import transaction
from estimation.errors import InputError

FORMAT = 1
FILE = "documents.sqlite"
_SCHEMA = """
CREATE TABLE IF NOT EXISTS versions (
    version INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    saved TEXT NOT NULL,
    content TEXT -- JSON; null once deleted
);
CREATE INDEX IF NOT EXISTS by_name ON versions (kind, name, version)
"""
_LONGEST_NAME = 60


def checked_name(name: str, what: str) -> str:
    name = " ".join(name.split())
    if not 0 < len(name) <= _LONGEST_NAME:
        raise InputError(f"Give the {what} a name of up to {_LONGEST_NAME} characters.")
    return name


class Documents:
    def __init__(self, home: Path, kind: str) -> None:
        self._path, self._kind = home / FILE, kind

    def _open(self) -> AbstractContextManager[sqlite3.Connection]:
        return transaction(self._path, _SCHEMA, FORMAT)

    def _insert(self, connection: sqlite3.Connection, name: str, content: Any) -> None:
        text = None if content is None else json.dumps(content, default=str)
        row = (self._kind, name, datetime.now(UTC).isoformat(timespec="seconds"), text)
        connection.execute("INSERT INTO versions VALUES (NULL, ?, ?, ?, ?)", row)

    def _versions(self, connection: sqlite3.Connection, name: str, most: int) -> list[Any]:
        query = "SELECT content FROM versions WHERE kind = ? AND name = ? ORDER BY version DESC"
        rows = connection.execute(f"{query} LIMIT ?", (self._kind, name, most))
        return [json.loads(row["content"] or "null") for row in rows]

    def save(self, name: str, content: Any) -> None:
        with self._open() as connection:
            self._insert(connection, name, content)

    def update(self, name: str, change: Callable[[Any], Any]) -> None:
        """Apply `change` to the latest version, or to None, under a lock so no edit is lost."""
        with self._open() as connection:
            connection.execute("BEGIN IMMEDIATE")
            before = next(iter(self._versions(connection, name, 1)), None)
            if (after := change(copy.deepcopy(before))) != before:
                self._insert(connection, name, after)

    def delete(self, name: str) -> None:
        self.save(name, None)

    def history(self, name: str, most: int) -> list[Any]:
        """Give up to `most` versions of a document, the newest first."""
        if not self._path.exists():
            return []
        with self._open() as connection:
            return self._versions(connection, name, most)

    def revision(self) -> int:
        """Give a number that rises with each change to a document of this kind, from 0."""
        if not self._path.exists():
            return 0
        with self._open() as connection:
            query = "SELECT ifnull(max(version), 0) FROM versions WHERE kind = ?"
            return int(connection.execute(query, (self._kind,)).fetchone()[0])

    def get(self, name: str) -> Any:
        return next(iter(self.history(name, 1)), None)

    def all(self) -> dict[str, Any]:
        """Give the latest version of each document by its name, without creating any file."""
        if not self._path.exists():
            return {}
        with self._open() as connection:
            rows = connection.execute(
                "SELECT name, content, max(version) FROM versions WHERE kind = ? GROUP BY name",
                (self._kind,),
            )
            return {row["name"]: json.loads(row["content"]) for row in rows if row["content"]}
