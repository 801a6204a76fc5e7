"""Finding the newest sound FRED-MD or FRED-QD file, at its own address or in an archive."""

import csv
import io
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from data_sources.errors import DataError
from data_sources.frequency import Frequency
from data_sources.providers.client import Client
from data_sources.providers.outcome import (
    SOURCES,
    AbsentError,
    FetchError,
    SourceDownError,
    WebPageError,
)
from data_sources.providers.replies import CHANGED, check_series, check_whole, pick, read_reply
from data_sources.reader.archives import members
from data_sources.reader.labels import one_line
from data_sources.reader.vintages import named_month
from data_sources.series import Series

_MONTHS_BACK = 6
# Each database has its frequency, and columns that tell it from any other file.
DATABASES = {
    "fred-md": (Frequency.MONTHLY, ("INDPRO", "CPIAUCSL")),
    "fred-qd": (Frequency.QUARTERLY, ("GDPC1", "INDPRO")),
}
# Each archive has its first and last vintage. Files have had their own addresses since April 2025.
_ARCHIVES = {
    "fred-md": {
        "historical_fred-md.zip": ("1999-08", "2014-12"),
        "historical-vintages-of-fred-md-2015-01-to-2025-12.zip": ("2015-01", "2025-12"),
    },
    "fred-qd": {"historical-vintages-of-fred-qd-2018-05-to-2025-12.zip": ("2018-05", "2025-12")},
}


def _check_names(content: bytes) -> None:
    """Refuse a file that lacks a column's name, since the later names may all have slipped."""
    try:
        names, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig", "replace"), newline=None))
    except csv.Error:
        raise FetchError(f"the reply is not a table. {CHANGED}") from None
    named = {i for i, name in enumerate(names) if name.strip()} | {0}
    if any(i not in named and cell.strip() for row in rows for i, cell in enumerate(row)):
        raise FetchError("one of its columns has no name. Try again when it has been corrected.")


def _read(source: str, name: str, content: bytes) -> list[Series]:
    frequency, landmarks = DATABASES[source]
    check_whole(content)
    _check_names(content)
    found = read_reply(content)
    pick(found, landmarks, frequency)
    kept = [check_series(one, frequency) for one in found.values() if one.frequency is frequency]
    return [replace(one, source=f"{SOURCES[source]}, {name}") for one in kept]


def _unpack(client: Client, archive: str, months: pd.PeriodIndex) -> dict[str, tuple[str, bytes]]:
    """Give the name and content of each of these months' files, by month."""
    wanted = set(months.astype(str))
    try:
        with TemporaryDirectory() as folder:
            (path := Path(folder, archive)).write_bytes(client.get_archive(archive))
            return {
                f"{day:%Y-%m}": (one_line(name), content)
                for name, content in members(path)
                if (day := named_month(name)) and f"{day:%Y-%m}" in wanted
            }
    except (AbsentError, WebPageError):
        cause = f"the service no longer has the archive {archive}."
    except FetchError as error:
        raise FetchError(f"{archive} could not be fetched: {error}") from None
    except DataError:
        cause = f"the archive {archive} arrived damaged."
    raise FetchError(f"{cause} Download the vintages from FRED-MD's web page, and import them.")


def _files(
    client: Client, months: pd.PeriodIndex, current: bool
) -> Iterator[tuple[str, Callable[[], bytes]]]:
    """Give each file's name and a way to get it, the newest first and a revised one before that."""
    unpacked = cache(partial(_unpack, client, months=months))
    for month in months:
        for revised in ("rev-", ""):
            name = f"{month.year}-{revised}{month.month:02}-{client.source[-2:]}.csv"
            yield name, partial(client.get, f"/{name}")
        for archive, (first, last) in _ARCHIVES[client.source].items():
            if not current and first <= str(month) <= last and str(month) in unpacked(archive):
                name, content = unpacked(archive)[str(month)]
                yield name, partial(bytes, content)
    if current:
        yield "current.csv", partial(client.get, "/current.csv")


def database(client: Client, notes: list[str], vintage: date | None = None) -> list[Series]:
    """Return the series of the newest sound file, now or at a vintage."""
    months = pd.period_range(end=vintage or date.today(), periods=_MONTHS_BACK + 1, freq="M")[::-1]
    broken, pages = dict[str, FetchError](), list[FetchError]()
    for name, get in _files(client, months, current=not vintage):
        try:
            found = _read(client.source, name, get())
        except AbsentError:
            continue
        except WebPageError as error:  # The site says in this way that a file is absent.
            pages.append(error)
            continue
        except SourceDownError:
            raise
        except FetchError as error:
            broken[name] = error
            continue
        for newer, fault in list(broken.items())[:1]:
            notes.append(f"{name} was read in place of {newer}: {str(fault).partition('. ')[0]}.")
        if vintage:
            notes.append(
                f"{name} is exact only to the month, and may hold figures released after {vintage}."
            )
        elif name == "current.csv":
            notes.append(
                "no dated file was found, so current.csv was read, which can be months old."
            )
        return found
    began = min(first for first, _ in _ARCHIVES[client.source].values())
    if str(months[0]) < began:
        raise FetchError(f"its vintages begin in {pd.Timestamp(began):%B %Y}. Choose a later day.")
    if faults := [*broken.values(), *([] if vintage else pages)]:
        raise faults[0]
    raise FetchError(
        f"the service has no file from {months[-1]} to {months[0]}. Check {client.setting}."
    )
