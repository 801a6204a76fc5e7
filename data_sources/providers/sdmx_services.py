"""Countries' series from the ECB, Eurostat, the OECD and the BIS, which all speak SDMX.

sdmx1 words the requests and reads the replies. They travel by the same client as all downloads,
so the same limits on time, size and retries hold.
"""

import io
import logging
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import sdmx

from data_sources.economies.live import Live
from data_sources.frequency import Frequency
from data_sources.providers.client import Client
from data_sources.providers.outcome import SOURCES, AbsentError, FetchError
from data_sources.providers.replies import CHANGED, check_series
from data_sources.series import Series

# It warns of each message that comes without its structure, which is not needed here.
logging.getLogger("sdmx").setLevel(logging.CRITICAL)

_AGENCIES = {"ecb": "ECB", "eurostat": "ESTAT", "oecd": "OECD", "bis": "BIS"}
_FREQUENCIES = {
    **dict.fromkeys("DB", Frequency.DAILY),
    "M": Frequency.MONTHLY,
    "Q": Frequency.QUARTERLY,
}
_AREA_DIMENSIONS = ("REF_AREA", "GEO", "BORROWERS_CTY")
_TRIALS = {
    "eurostat": ("namq_10_gdp/Q.CLV_I15.SCA.B1GQ.{}", "DE"),
    "oecd": ("OECD.SDD.STES,DSD_STES@DF_FINMARK,4.0/{}.M.IRLT.PA.....", "DEU"),
    "bis": ("WS_EER/M.N.B.{}", "DE"),
}
_ABOUT_AS_RECENT = pd.Timedelta(days=185)
_LONG_ENOUGH = pd.DateOffset(years=20)

Found = dict[str, list[Series]]  # by area


class _TooLargeError(FetchError):
    """The service wants the request in parts."""


def _path(client: Client, query: str) -> str:
    flow, _, key = query.partition("/")
    options: dict[str, Any] = {"detail": "dataonly"}
    options |= {"lastNObservations": 24} if client.trial else {}
    agency: Any = sdmx.Client(_AGENCIES[client.source])
    request = agency.get("data", flow, key=key, params=options, dry_run=True)
    return str(request.url).removeprefix(f"{agency.source.url}/data")


def _series(key: Any, observations: Sequence[Any], source: str) -> Iterator[tuple[str, Series]]:
    parts = {name.upper(): str(one.value) for name, one in key.values.items()}
    area = next(parts[name] for name in _AREA_DIMENSIONS if name in parts)
    periods = [str(one.dimension.get_values()[-1]).replace("-Q", "Q") for one in observations]
    numbers = [float("nan" if one.value in (None, "") else one.value) for one in observations]
    dates = pd.PeriodIndex(periods, freq=parts["FREQ"].replace("B", "D")).start_time.as_unit("s")
    values = pd.Series(np.array(numbers), dates).dropna().sort_index()
    if not values.index.is_unique:
        raise ValueError("a date is repeated")
    if len(values):
        yield area, Series(area, _FREQUENCIES[parts["FREQ"]], values, SOURCES[source])


def _read(content: bytes, source: str) -> Found:
    found: Found = defaultdict(list)
    try:
        if b"<!DOCTYPE" in content[:1000].upper():
            raise ValueError("it declares entities")
        message: Any = sdmx.read_sdmx(io.BytesIO(content))
        sets = getattr(message, "data", ())
        for key, observations in (item for one in sets for item in one.series.items()):
            for area, series in _series(key, observations, source):
                found[area].append(series)
    except Exception as error:  # The library has no error of its own for a reply that is damaged.
        raise FetchError(f"the reply is cut off, or is not SDMX data. {CHANGED}") from error
    if not found and "http" in str(getattr(message.footer, "text", "")):
        raise _TooLargeError(f"the service put the request in its queue. {CHANGED}")
    return found


def _ask(client: Client, query: str, areas: Sequence[str]) -> Found:
    """Ask for all the areas at once, or in halves if the service finds that too much."""
    try:
        reply = client.ask(_path(client, query.format("+".join(areas))))
        if reply.status == 413:
            raise _TooLargeError(f"the service finds the request too large (HTTP 413). {CHANGED}")
        return _read(client.content_of(reply), client.source)
    except _TooLargeError:
        if not (half := len(areas) // 2):
            raise
    found: Found = {}
    for part in (areas[:half], areas[half:]):
        with suppress(AbsentError):
            found |= _ask(client, query, part)
    return found


def _best(candidates: Sequence[Series]) -> Series:
    """Of the series that are still published, take the finest that is long, or else the longest."""
    last = max(one.period_ends[-1] for one in candidates)
    current = [one for one in candidates if one.period_ends[-1] >= last - _ABOUT_AS_RECENT]
    long = [one for one in current if one.first_date <= last - _LONG_ENOUGH]
    if long:
        return min(long, key=lambda one: (-one.frequency.per_year, one.first_date))
    return min(current, key=lambda one: (one.first_date, -one.frequency.per_year))


def fetcher(client: Client, wanted: Sequence[Live]) -> Callable[[str], Series]:
    """Make a function that gives each wanted series by id. Countries share their requests."""
    by_id, replies = {one.id: one for one in wanted}, dict[str, Found | FetchError]()

    def reply(query: str) -> Found:
        if query not in replies:
            areas = sorted({one.area for one in wanted if query in one.queries})
            try:
                replies[query] = _ask(client, query, areas)
            except AbsentError:
                replies[query] = {}
            except FetchError as error:
                replies[query] = error
        if isinstance(found := replies[query], FetchError):
            raise found
        return found

    def fetch(series_id: str) -> Series:
        live = by_id[series_id]
        candidates = [one for query in live.queries for one in reply(query).get(live.area, ())]
        if not candidates:
            raise AbsentError(series_id)
        best = _best(candidates)
        return check_series(replace(best, id=live.id, name=live.name), best.frequency)

    return fetch


def try_service(client: Client) -> None:
    query, area = _TRIALS[client.source]
    if not _ask(client, query, [area]):
        raise FetchError(f"the reply holds no series. {CHANGED}")
