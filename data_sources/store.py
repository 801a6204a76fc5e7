"""The series store: every version that was imported or downloaded, in front of the snapshot."""

import json
import sqlite3
import zlib
from collections.abc import Collection, Iterable
from contextlib import AbstractContextManager
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from data_sources.database import transaction
from data_sources.frequency import Frequency
from data_sources.series import Key, Series, fingerprint
from data_sources.snapshot import bundled_series

FORMAT = 2  # which packs vintages. Those of format 1 are read as they are.
_COLUMNS = """
    version INTEGER PRIMARY KEY,
    id TEXT NOT NULL,
    frequency TEXT NOT NULL,
    name TEXT NOT NULL,
    source TEXT NOT NULL,
    retrieved TEXT NOT NULL,
    transform_code INTEGER,
    hash TEXT NOT NULL,
    days BLOB NOT NULL,        -- since 1970-01-01, little-endian int32; empty if packed
    observations BLOB NOT NULL -- little-endian float64; if packed, zlib of them and the days' steps
"""
_SCHEMA = f"""
CREATE TABLE IF NOT EXISTS versions ({_COLUMNS});
CREATE INDEX IF NOT EXISTS by_series ON versions (id, frequency, version);
CREATE TABLE IF NOT EXISTS vintages ({_COLUMNS}, vintage TEXT NOT NULL);
CREATE INDEX IF NOT EXISTS by_vintage ON vintages (id, frequency, vintage, version);
CREATE TABLE IF NOT EXISTS outcomes (source TEXT PRIMARY KEY, outcome TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS checks (id TEXT, frequency TEXT, time TEXT, PRIMARY KEY (id, frequency));
CREATE TABLE IF NOT EXISTS followed (id TEXT PRIMARY KEY)
"""
_LATEST = "SELECT max(version) FROM versions GROUP BY id, frequency"
_STORED_BY = """SELECT *, substr(retrieved, 1, 10) AS known FROM versions WHERE version IN (
    SELECT max(version) FROM versions WHERE substr(retrieved, 1, 10) <= ? GROUP BY id, frequency)"""
_PUBLISHED_BY = """SELECT *, vintage AS known FROM vintages WHERE version IN (
    SELECT first_value(version)
    OVER (PARTITION BY id, frequency ORDER BY vintage DESC, version DESC)
    FROM vintages WHERE vintage <= ?)"""


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def _blobs(values: pd.Series, packed: bool) -> tuple[bytes, bytes]:
    """Vintages are packed, as there are hundreds of each series."""
    days = values.index.to_numpy().astype("datetime64[D]").astype("<i4")
    observations = values.to_numpy(np.dtype("<f8")).tobytes()
    if packed:
        return b"", zlib.compress(
            observations + np.diff(days, prepend=0).astype("<i4").tobytes(), 1
        )
    return days.tobytes(), observations


def _values(row: sqlite3.Row) -> pd.Series:
    days, observations = np.frombuffer(row["days"], "<i4"), row["observations"]
    if not days.size:
        both = zlib.decompress(observations)
        observations = both[: len(both) // 12 * 8]
        days = np.frombuffer(both, "<i4", offset=len(observations)).cumsum()
    dates = pd.DatetimeIndex(days.astype("datetime64[D]"))
    return pd.Series(np.frombuffer(observations, "<f8"), dates)


def _to_row(series: Series, vintage: date | None) -> dict[str, Any]:
    days, observations = _blobs(series.values, packed=bool(vintage))
    row = {key: getattr(series, key) for key in ("id", "name", "source", "transform_code")}
    row |= {"frequency": series.frequency.value, "hash": fingerprint(series.values)}
    row |= {"days": days, "observations": observations}
    return row | ({"vintage": vintage.isoformat()} if vintage else {})


def _insert(connection: sqlite3.Connection, row: dict[str, Any]) -> bool:
    """Store a row, unless the latest version of its series or its vintage is the same."""
    table, same = ("vintages", "AND vintage = :vintage") if "vintage" in row else ("versions", "")
    latest = connection.execute(
        f"SELECT hash, transform_code FROM {table} WHERE id = :id AND frequency = :frequency "
        f"{same} ORDER BY version DESC",
        row,
    ).fetchone()
    if latest and latest[0] == row["hash"] and row["transform_code"] in (None, latest[1]):
        return False
    connection.execute(f"INSERT INTO {table} ({', '.join(row)}) VALUES (:{', :'.join(row)})", row)
    return True


def _from_row(row: sqlite3.Row) -> Series:
    frequency = Frequency(row["frequency"])
    bundled = bundled_series().get((row["id"], frequency))
    return Series(
        id=row["id"],
        frequency=frequency,
        values=_values(row),
        source=row["source"],
        name=row["name"] or (bundled.name if bundled else ""),
        transform_code=row["transform_code"],
        retrieved=row["retrieved"],
    )


def _best_known_first(known: dict[Key, tuple[date, Series]]) -> dict[Key, Series]:
    """Drop or promote copies of an id, so that formulas read the one that was known latest.

    Formulas take the nearest frequency, and a bundled series last. Either could hide newer data.
    """
    chosen = {}
    for (series_id, frequency), (day, series) in known.items():
        others = [known[key] for one in Frequency if (key := (series_id, one)) in known]
        if any(
            other.frequency in frequency.or_finer()
            and other_day > day
            and (series.revised or other.last_date > series.last_date)
            for other_day, other in others
        ):
            continue
        outranks = series.bundled and any(other_day < day for other_day, _ in others)
        chosen[series_id, frequency] = replace(series, bundled=False) if outranks else series
    return chosen


class SeriesStore:
    def __init__(self, path: Path) -> None:
        self._path = path

    def _open(self) -> AbstractContextManager[sqlite3.Connection]:
        return transaction(self._path, _SCHEMA, FORMAT)

    def _rows(self, query: str, *parameters: str) -> list[sqlite3.Row]:
        with self._open() as connection:
            return connection.execute(query, parameters).fetchall()

    def add(self, batch: Iterable[Series], vintage: date | None = None) -> list[Series]:
        """Store all the series or none, and return those that differ from their latest version.

        With a vintage date they describe what was known on that day, and never become current.
        """
        batch = list(batch)
        changed = self.add_dated((vintage, series) for series in batch)
        return [series for series, differs in zip(batch, changed, strict=True) if differs]

    def add_dated(self, batch: Iterable[tuple[date | None, Series]]) -> list[bool]:
        """Store series that each have a vintage date or none, and say which of them differed.

        The batch is read to its end first, so that a slow one keeps no reader waiting.
        """
        rows, retrieved = [_to_row(series, day) for day, series in batch], {"retrieved": now()}
        with self._open() as connection:
            connection.execute("BEGIN IMMEDIATE")
            return [_insert(connection, row | retrieved) for row in rows]

    def vintage_numbers(self, ids: Collection[str]) -> dict[Key, dict[date, int]]:
        """List these series' vintages by day. `vintage` reads one by its number."""
        query = (
            f"SELECT id, frequency, vintage, version FROM vintages WHERE id IN "
            f"({', '.join('?' * len(ids))}) ORDER BY version"
        )
        found: dict[Key, dict[date, int]] = {}
        for series_id, frequency, day, number in self._rows(query, *ids):
            found.setdefault((series_id, Frequency(frequency)), {})[date.fromisoformat(day)] = (
                number
            )
        return found

    def vintage(self, number: int) -> Series:
        return _from_row(self._rows("SELECT * FROM vintages WHERE version = ?", str(number))[0])

    def versions(self, series_id: str, frequency: Frequency) -> list[Series]:
        """Return every version of the series that was ever current, oldest first."""
        query = "SELECT * FROM versions WHERE id = ? AND frequency = ? ORDER BY version"
        return [_from_row(row) for row in self._rows(query, series_id, frequency.value)]

    def current(self) -> dict[Key, Series]:
        """Return the latest version of each series. A stored one replaces the bundled one whole."""
        rows = self._rows(f"SELECT * FROM versions WHERE version IN ({_LATEST})")
        return bundled_series() | {one.key: one for one in map(_from_row, rows)}

    def as_of(self, day: date) -> dict[Key, Series]:
        """Return the newest versions known on that day, or else today's values marked `revised`."""
        built = max(one.last_date for one in bundled_series().values()).date() + timedelta(days=1)
        known = {key: (built, one) for key, one in bundled_series().items() if built <= day}
        for query in (_PUBLISHED_BY, _STORED_BY):
            for row in self._rows(query, day.isoformat()):
                series, since = _from_row(row), date.fromisoformat(row["known"])
                if series.key not in known or known[series.key][0] <= since:
                    known[series.key] = (since, series)
        for key, series in self.current().items():
            if key not in known and len(values := series.ended_by(day)):
                known[key] = (date.min, replace(series, values=values, revised=True))
        return _best_known_first(known)

    def revision(self) -> tuple[int, str]:
        """Return a value that changes whenever `current` or `as_of` would."""
        newest = "SELECT * FROM (SELECT version, hash FROM {} ORDER BY version DESC LIMIT 1)"
        rows = self._rows(f"{newest.format('versions')} UNION ALL {newest.format('vintages')}")
        return sum(row["version"] for row in rows), "".join(row["hash"] for row in rows)

    def record(self, outcomes: Iterable[Any]) -> None:
        """Keep the outcomes of a refresh, which are dataclasses, as the latest of their sources."""
        rows = [(outcome.source, json.dumps(vars(outcome))) for outcome in outcomes]
        with self._open() as connection:
            connection.executemany("REPLACE INTO outcomes VALUES (?, ?)", rows)

    def last_outcomes(self) -> dict[str, dict[str, Any]]:
        return {row[0]: json.loads(row[1]) for row in self._rows("SELECT * FROM outcomes")}

    def confirm(self, batch: Iterable[Series]) -> None:
        """Note that the publishers of these series have nothing newer."""
        rows = [(series.id, series.frequency.value, now()) for series in batch]
        with self._open() as connection:
            connection.executemany("REPLACE INTO checks VALUES (?, ?, ?)", rows)

    def checked(self) -> dict[Key, str]:
        """Return the time at which a refresh last confirmed each series, changed or not."""
        return {(row[0], Frequency(row[1])): row[2] for row in self._rows("SELECT * FROM checks")}

    def follow(self, fred_id: str) -> None:
        self._rows("REPLACE INTO followed VALUES (?)", fred_id)

    def followed(self) -> list[str]:
        """Return the FRED ids that the user added, which each refresh includes."""
        return [row[0] for row in self._rows("SELECT id FROM followed ORDER BY id")]
