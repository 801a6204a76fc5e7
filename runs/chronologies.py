"""The crisis chronologies that users keep. Saving or deleting adds a version, and erases none."""

import json
import sqlite3
from contextlib import AbstractContextManager
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path

from data_sources.database import transaction
from estimation.crises.chronology import DEFAULT_CHRONOLOGY, PAPER_CHRONOLOGY, Chronology
from estimation.errors import InputError

FORMAT = 1
_SCHEMA = """
CREATE TABLE IF NOT EXISTS versions (
    version INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    saved TEXT NOT NULL,
    content TEXT -- JSON with start, end and episodes; null once deleted
)
"""
_LONGEST_NAME = 60


class ChronologyStore:
    def __init__(self, path: Path) -> None:
        self._path = path

    def _open(self) -> AbstractContextManager[sqlite3.Connection]:
        return transaction(self._path, _SCHEMA, FORMAT)

    def _add(self, name: str, content: str | None) -> None:
        if name.casefold() == DEFAULT_CHRONOLOGY.casefold():
            raise InputError(f"“{DEFAULT_CHRONOLOGY}” is built in. Give yours a name of its own.")
        now = datetime.now(UTC).isoformat(timespec="seconds")
        with self._open() as connection:
            connection.execute("INSERT INTO versions VALUES (NULL, ?, ?, ?)", (name, now, content))

    def save(self, name: str, chronology: Chronology) -> str:
        """Returns the name as stored."""
        name = " ".join(name.split())
        if not 0 < len(name) <= _LONGEST_NAME:
            raise InputError(f"Give the chronology a name of up to {_LONGEST_NAME} characters.")
        self._add(name, json.dumps(asdict(chronology), default=str))
        return name

    def delete(self, name: str) -> None:
        self._add(name, None)

    def all(self) -> dict[str, Chronology]:
        with self._open() as connection:
            rows = connection.execute("SELECT name, content FROM versions ORDER BY version")
            latest = {row["name"]: row["content"] for row in rows}
        own = {
            name: Chronology.parse(**json.loads(text))
            for name, text in sorted(latest.items())
            if text
        }
        return {DEFAULT_CHRONOLOGY: PAPER_CHRONOLOGY} | own

    def load(self, name: str) -> Chronology:
        if name == DEFAULT_CHRONOLOGY:
            return PAPER_CHRONOLOGY
        if name not in (found := self.all()):
            raise InputError(
                f"No chronology is named “{name}”. Choose one of: {'; '.join(found)}.", "chronology"
            )
        return found[name]
