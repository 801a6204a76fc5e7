"""The series store: every version of what users import, in front of the bundled snapshot."""

import sqlite3
from collections.abc import Iterable
from contextlib import AbstractContextManager
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pandas as pd

from data_sources.database import transaction
from data_sources.frequency import Frequency
from data_sources.series import Series, fingerprint
from data_sources.snapshot import bundled_series

FORMAT = 1
_SCHEMA = """
CREATE TABLE IF NOT EXISTS versions (
    version INTEGER PRIMARY KEY,
    id TEXT NOT NULL,
    frequency TEXT NOT NULL,
    name TEXT NOT NULL,
    source TEXT NOT NULL,
    retrieved TEXT NOT NULL,
    transform_code INTEGER,
    hash TEXT NOT NULL,
    days BLOB NOT NULL,        -- since 1970-01-01, little-endian int32
    observations BLOB NOT NULL -- little-endian float64
);
CREATE INDEX IF NOT EXISTS by_series ON versions (id, frequency, version)
"""
_LATEST = "SELECT max(version) FROM versions GROUP BY id, frequency"


def _from_row(row: sqlite3.Row) -> Series:
    days = np.frombuffer(row["days"], "<i4").astype("datetime64[D]")
    values = pd.Series(np.frombuffer(row["observations"], "<f8"), pd.DatetimeIndex(days))
    frequency = Frequency(row["frequency"])
    bundled = bundled_series().get((row["id"], frequency))
    return Series(
        id=row["id"],
        frequency=frequency,
        values=values,
        source=row["source"],
        name=row["name"] or (bundled.name if bundled else ""),
        transform_code=row["transform_code"],
        retrieved=row["retrieved"],
    )


class SeriesStore:
    def __init__(self, path: Path) -> None:
        self._path = path

    def _open(self) -> AbstractContextManager[sqlite3.Connection]:
        return transaction(self._path, _SCHEMA, FORMAT)

    def add(self, batch: Iterable[Series]) -> list[Series]:
        """Store all or none. Returns those that differ from their latest stored version."""
        now = datetime.now(UTC).isoformat(timespec="seconds")
        changed = []
        with self._open() as connection:
            connection.execute("BEGIN IMMEDIATE")
            for series in batch:
                digest = fingerprint(series.values)
                latest = connection.execute(
                    "SELECT hash, transform_code FROM versions WHERE id = ? AND frequency = ? "
                    "ORDER BY version DESC",
                    (series.id, series.frequency.value),
                ).fetchone()
                if latest and latest[0] == digest and series.transform_code in (None, latest[1]):
                    continue
                days = series.values.index.to_numpy().astype("datetime64[D]").astype("<i4")
                connection.execute(
                    "INSERT INTO versions VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                    (
                        series.id,
                        series.frequency.value,
                        series.name,
                        series.source,
                        now,
                        series.transform_code,
                        digest,
                        days.tobytes(),
                        series.values.to_numpy(np.dtype("<f8")).tobytes(),
                    ),
                )
                changed.append(series)
        return changed

    def versions(self, series_id: str, frequency: Frequency) -> list[Series]:
        """All that were ever imported, oldest first."""
        with self._open() as connection:
            rows = connection.execute(
                "SELECT * FROM versions WHERE id = ? AND frequency = ? ORDER BY version",
                (series_id, frequency.value),
            )
            return [_from_row(row) for row in rows]

    def current(self) -> dict[tuple[str, Frequency], Series]:
        """The latest version of each series. An imported one replaces the bundled one whole."""
        with self._open() as connection:
            rows = connection.execute(f"SELECT * FROM versions WHERE version IN ({_LATEST})")
            imported = {(series.id, series.frequency): series for series in map(_from_row, rows)}
        return bundled_series() | imported

    def revision(self) -> tuple[int, str]:
        """Changes whenever `current` would."""
        with self._open() as connection:
            latest = connection.execute(
                "SELECT version, hash FROM versions ORDER BY version DESC LIMIT 1"
            ).fetchone()
        return (latest[0], latest[1]) if latest else (0, "")
