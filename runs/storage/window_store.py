"""The readings that replays and the backtest have made, by window and day."""

import json
import sqlite3
from collections.abc import Collection, Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import numpy as np

from data_sources.database import transaction
from estimation.arrays import Floats

FORMAT = 1
_SCHEMA = """
CREATE TABLE IF NOT EXISTS readings (
    version INTEGER PRIMARY KEY AUTOINCREMENT,
    window TEXT NOT NULL,
    day TEXT NOT NULL,
    content TEXT NOT NULL, -- JSON
    sketch BLOB NOT NULL,  -- of the data that it was made on, as little-endian float64
    UNIQUE (window, day)
)
"""
Content = dict[str, Any]


class WindowStore:
    def __init__(self, path: Path) -> None:
        self._path = path

    def _open(self) -> AbstractContextManager[sqlite3.Connection]:
        return transaction(self._path, _SCHEMA, FORMAT)

    def save(
        self, window: str, readings: Mapping[str, Content], sketches: Mapping[str, Floats]
    ) -> None:
        rows = [
            (window, day, json.dumps(content), sketches[day].astype("<f8").tobytes())
            for day, content in readings.items()
        ]
        with self._open() as connection:
            connection.executemany("REPLACE INTO readings VALUES (NULL, ?, ?, ?, ?)", rows)

    def load(self, windows: Collection[str]) -> dict[tuple[str, str], tuple[Content, Floats]]:
        """Give each stored reading and its sketch, by window and day."""
        if not self._path.exists():
            return {}
        query = f"SELECT * FROM readings WHERE window IN ({', '.join('?' * len(windows))})"
        with self._open() as connection:
            return {
                (row["window"], row["day"]): (
                    json.loads(row["content"]),
                    np.frombuffer(row["sketch"], "<f8"),
                )
                for row in connection.execute(query, list(windows))
            }

    def revision(self) -> int:
        """Give a number that rises whenever a reading is stored. It is 0 before the first."""
        if not self._path.exists():
            return 0
        with self._open() as connection:
            return int(connection.execute("SELECT max(version) FROM readings").fetchone()[0] or 0)
