"""The readings that replays and the backtest have made, by window and day."""

import io
import json
import sqlite3
from collections.abc import Collection, Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import numpy as np

from data_sources.database import transaction
from estimation.arrays import Floats
from estimation.model import Fitted

FORMAT = 1
_SCHEMA = """
CREATE TABLE IF NOT EXISTS readings (
    version INTEGER PRIMARY KEY AUTOINCREMENT,
    window TEXT NOT NULL,
    day TEXT NOT NULL,
    content TEXT NOT NULL, -- JSON
    sketch BLOB NOT NULL,  -- of the data that it was made on, as little-endian float64
    UNIQUE (window, day)
);
CREATE TABLE IF NOT EXISTS estimates (
    model TEXT PRIMARY KEY,
    day TEXT NOT NULL,
    window TEXT NOT NULL,
    converged INTEGER NOT NULL,
    draws BLOB NOT NULL,   -- NumPy's npz
    sketch BLOB NOT NULL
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

    def keep(self, model: str, day: str, window: str, fitted: Fitted, sketch: Floats) -> None:
        """Keep a model's latest estimate, with which the year's other months will be read.

        `model` names it with its settings.
        """
        np.savez(packed := io.BytesIO(), allow_pickle=False, **fitted.draws)
        row = (
            model,
            day,
            window,
            fitted.converged,
            packed.getvalue(),
            sketch.astype("<f8").tobytes(),
        )
        with self._open() as connection:
            connection.execute("DELETE FROM estimates WHERE model = ? AND day <= ?", (model, day))
            connection.execute("INSERT OR IGNORE INTO estimates VALUES (?, ?, ?, ?, ?, ?)", row)

    def estimate(self, window: str) -> tuple[Fitted, Floats] | None:
        with self._open() as connection:
            row = connection.execute(
                "SELECT * FROM estimates WHERE window = ?", (window,)
            ).fetchone()
        if row is None:
            return None
        draws = dict(np.load(io.BytesIO(row["draws"]), allow_pickle=False))
        return Fitted(bool(row["converged"]), {}, draws), np.frombuffer(row["sketch"], "<f8")

    def revision(self) -> int:
        """Give a number that rises whenever a reading is stored. It is 0 before the first."""
        if not self._path.exists():
            return 0
        with self._open() as connection:
            return int(connection.execute("SELECT max(version) FROM readings").fetchone()[0] or 0)
