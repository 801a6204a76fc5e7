"""The series store: every version that was imported or downloaded, in front of the snapshot."""

import json
import sqlite3
import zlib
from collections.abc import Collection, Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from data_sources.database import transaction
from data_sources.errors import DataError, listed
from data_sources.frequency import Frequency
from data_sources.series import Key, Series, fingerprint
from data_sources.snapshot import bundled_series

FORMAT = 2  # which packs vintages and records imports. Format 1 only lacks some tables.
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
_TABLES = ("versions", "vintages")
_KEPT = """SELECT * FROM {0} WHERE version NOT IN (
    SELECT version FROM imports CROSS JOIN imported ON import = number CROSS JOIN {0}
    WHERE undone IS NOT NULL AND kind = '{0}' AND version BETWEEN first AND last)"""
_SCHEMA = f"""
CREATE TABLE IF NOT EXISTS versions ({_COLUMNS});
CREATE INDEX IF NOT EXISTS by_series ON versions (id, frequency, version);
CREATE TABLE IF NOT EXISTS vintages ({_COLUMNS}, vintage TEXT NOT NULL);
CREATE INDEX IF NOT EXISTS by_vintage ON vintages (id, frequency, vintage, version);
CREATE TABLE IF NOT EXISTS outcomes (source TEXT PRIMARY KEY, outcome TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS checks (id TEXT, frequency TEXT, time TEXT, PRIMARY KEY (id, frequency));
CREATE TABLE IF NOT EXISTS followed (id TEXT PRIMARY KEY);
CREATE TABLE IF NOT EXISTS imports (
    number INTEGER PRIMARY KEY,
    time TEXT NOT NULL,
    files TEXT NOT NULL,
    undone TEXT -- the time at which it was, if so
);
CREATE TABLE IF NOT EXISTS imported (import INTEGER, kind TEXT, first INTEGER, last INTEGER);
CREATE TABLE IF NOT EXISTS aliases (import INTEGER, alias TEXT, frequency TEXT, id TEXT);
-- Undoing erases nothing. It hides an import's rows from these views, which every query reads.
CREATE VIEW IF NOT EXISTS kept_versions AS {_KEPT.format("versions")};
CREATE VIEW IF NOT EXISTS kept_vintages AS {_KEPT.format("vintages")}
"""
_LATEST = "SELECT max(version) FROM kept_versions GROUP BY id, frequency"
_STORED_BY = """SELECT *, substr(retrieved, 1, 10) AS known FROM versions WHERE version IN (
    SELECT max(version) FROM kept_versions WHERE substr(retrieved, 1, 10) <= ?
    GROUP BY id, frequency)"""
_PUBLISHED_BY = """SELECT *, vintage AS known FROM vintages WHERE version IN (
    SELECT first_value(version)
    OVER (PARTITION BY id, frequency ORDER BY vintage DESC, version DESC)
    FROM kept_vintages WHERE vintage <= ?)"""
_SIZE = "(SELECT last - first + 1 FROM imported WHERE import = number AND kind = '{}')"
_IMPORTS = f"""SELECT number, time, files, undone IS NOT NULL,
    {", ".join(map(_SIZE.format, _TABLES))} FROM imports ORDER BY number DESC"""


@dataclass(frozen=True)
class Import:
    number: int
    time: str
    files: str
    undone: bool
    series: int  # how many current series it stored
    vintages: int  # and how many as of past days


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
        f"SELECT hash, transform_code FROM kept_{table} WHERE id = :id AND frequency = :frequency "
        f"{same} ORDER BY version DESC",
        row,
    ).fetchone()
    if latest and latest[0] == row["hash"] and row["transform_code"] in (None, latest[1]):
        return False
    connection.execute(f"INSERT INTO {table} ({', '.join(row)}) VALUES (:{', :'.join(row)})", row)
    return True


def _next_version(connection: sqlite3.Connection, table: str) -> int:
    return int(connection.execute(f"SELECT ifnull(max(version), 0) + 1 FROM {table}").fetchone()[0])


def _aliases(connection: sqlite3.Connection) -> dict[Key, str]:
    rows = connection.execute(
        "SELECT alias, frequency, id FROM aliases JOIN imports ON import = number "
        "WHERE undone IS NULL ORDER BY number"
    )
    return {(alias, Frequency(frequency)): target for alias, frequency, target in rows}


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
        self._path, self.folder = path, path.parent

    def _open(self) -> AbstractContextManager[sqlite3.Connection]:
        return transaction(self._path, _SCHEMA, FORMAT)

    def _rows(self, query: str, *parameters: str) -> list[sqlite3.Row]:
        with self._open() as connection:
            return connection.execute(query, parameters).fetchall()

    def add(self, batch: Iterable[Series], vintage: date | None = None) -> list[Series]:
        """Store all the series or none, and return those that differ from their latest version.

        With a vintage date they describe what was known on that day, and never become current.
        """
        rows = [(series, _to_row(series, vintage)) for series in batch]
        with self._open() as connection:
            connection.execute("BEGIN IMMEDIATE")
            retrieved = {"retrieved": now()}
            return [series for series, row in rows if _insert(connection, row | retrieved)]

    def add_import(
        self, batch: Iterable[tuple[date | None, Series]], aliases: Mapping[Key, str], files: str
    ) -> tuple[int | None, list[bool]]:
        """Store series, each with a vintage date or none, and say which of them differed.

        They get a number for `undo`, unless none differs. `aliases` gives series a second id. The
        batch may still add to them, and is read first, so that a slow one keeps no reader waiting.
        """
        rows, time = [_to_row(series, day) for day, series in batch], now()
        with self._open() as connection:
            connection.execute("BEGIN IMMEDIATE")
            firsts = {table: _next_version(connection, table) for table in _TABLES}
            changed = [_insert(connection, row | {"retrieved": time}) for row in rows]
            if not any(changed) and aliases.items() <= _aliases(connection).items():
                return None, changed
            insert = "INSERT INTO imports (time, files) VALUES (?, ?)"
            number = connection.execute(insert, (time, files)).lastrowid
            spans = [(number, t, firsts[t], _next_version(connection, t) - 1) for t in _TABLES]
            connection.executemany("INSERT INTO imported VALUES (?, ?, ?, ?)", spans)
            named = [(number, key[0], key[1].value, target) for key, target in aliases.items()]
            connection.executemany("INSERT INTO aliases VALUES (?, ?, ?, ?)", named)
            return number, changed

    def imports(self) -> list[Import]:
        """List the imports that changed the store, newest first."""
        return [Import(*row) for row in self._rows(_IMPORTS)]

    def undo(self, number: int | None = None) -> Import:
        """Set an import aside as if it had never been made: by default the latest that stands."""
        with self._open() as connection:
            connection.execute("BEGIN IMMEDIATE")
            standing = [Import(*row) for row in connection.execute(_IMPORTS) if not row[3]]
            if not standing:
                raise DataError("There is no import to undo. A refresh cannot be undone.")
            chosen = next((one for one in standing if number in (None, one.number)), None)
            if chosen is None:
                others = listed([f"{one.number} ({one.files})" for one in standing])
                raise DataError(f"Import {number} is unknown or undone already. Choose: {others}.")
            update = "UPDATE imports SET undone = ? WHERE number = ?"
            connection.execute(update, (now(), chosen.number))
            return chosen

    def imported_keys(self) -> set[Key]:
        """Name the series that a numbered import has stored. The first release numbered none."""
        query = """SELECT DISTINCT id, frequency FROM imports CROSS JOIN imported ON import = number
            CROSS JOIN {0} WHERE undone IS NULL AND kind = '{0}'
            AND version BETWEEN first AND last"""
        rows = self._rows(" UNION ".join(map(query.format, _TABLES)))
        return {(row[0], Frequency(row[1])) for row in rows}

    def aliases(self) -> dict[Key, str]:
        """Map each second id to the id under which its series is stored."""
        with self._open() as connection:
            return _aliases(connection)

    def stored_vintages(self, ids: Collection[str] | None = None) -> dict[Key, dict[date, int]]:
        """List these series' vintages, or all, by day. `vintage` reads one by its number."""
        some = "" if ids is None else f"WHERE id IN ({', '.join('?' * len(ids))})"
        query = (
            f"SELECT id, frequency, vintage, version FROM kept_vintages {some} ORDER BY 1, 2, 3, 4"
        )
        found: dict[Key, dict[date, int]] = {}
        for series_id, frequency, day, number in self._rows(query, *ids or ()):
            found.setdefault((series_id, Frequency(frequency)), {})[date.fromisoformat(day)] = (
                number
            )
        return found

    def vintage_numbers(self, ids: Collection[str]) -> dict[Key, dict[date, int]]:
        """List as `stored_vintages` does, for second ids too."""
        found = self.stored_vintages(ids)
        for key, target in self.aliases().items():
            free = key[0] in ids and key not in bundled_series() and not self.versions(*key)
            if free and (days := self.stored_vintages([target]).get((target, key[1]))):
                found.setdefault(key, days)
        return found

    def vintage(self, number: int) -> Series:
        return _from_row(self._rows("SELECT * FROM vintages WHERE version = ?", str(number))[0])

    def versions(self, series_id: str, frequency: Frequency) -> list[Series]:
        """Return every version of the series that was ever current, oldest first."""
        query = "SELECT * FROM kept_versions WHERE id = ? AND frequency = ? ORDER BY version"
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

    def available(self, day: date | None = None) -> dict[Key, Series]:
        """Return `current` or `as_of`, and each series again under any second id that is free."""
        found = self.as_of(day) if day else self.current()
        second = {
            (alias, frequency): replace(series, id=alias, alias_of=target)
            for (alias, frequency), target in self.aliases().items()
            if (series := found.get((target, frequency)))
        }
        return found | {key: series for key, series in second.items() if key not in found}

    def revision(self) -> tuple[int, str]:
        """Return a value that changes whenever `available` would."""
        newest = "SELECT * FROM (SELECT version, hash FROM {} ORDER BY version DESC LIMIT 1)"
        rows = self._rows(f"{newest.format('versions')} UNION ALL {newest.format('vintages')}")
        (steps,) = self._rows("SELECT count(*) + count(undone) FROM imports")[0]
        return steps + sum(row["version"] for row in rows), "".join(row["hash"] for row in rows)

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
