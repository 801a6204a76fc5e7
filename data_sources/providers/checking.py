"""Trying each source with a small request, which stores no series."""

from collections.abc import Iterator
from dataclasses import dataclass

from data_sources.providers.outcome import FOR_ECONOMIES, SOURCES, FetchError, Progress
from data_sources.providers.quota import within_quota
from data_sources.store import SeriesStore, now


@dataclass(frozen=True)
class Check:
    source: str  # This is a key of SOURCES.
    finished: str  # This is an ISO time in UTC.
    works: bool
    remark: str  # This is the cause and remedy of a failure, or how a refresh gets round one.


def _try(source: str, store: SeriesStore, progress: Progress) -> list[str]:
    # Imported here, so that a process that never downloads does not load the HTTP libraries.
    import data_sources.providers.databases as databases
    import data_sources.providers.downloads as downloads
    from data_sources.providers.client import Client

    status = (list(SOURCES).index(source) / len(SOURCES), SOURCES[source])
    progress(*status)
    client, notes = Client(source, lambda: progress(*status), trial=True), list[str]()
    if source == "fred":
        downloads.try_fred(client)
    elif source == "ecb":
        downloads.ecb_series(client, "EA_HICP")
    elif source in FOR_ECONOMIES:
        from data_sources.providers.sdmx_services import try_service

        with within_quota(client, store.folder):
            try_service(client)
    elif source in databases.DATABASES:
        databases.database(client, notes)
    else:
        downloads.published_file(client, notes)
    return notes


def check_sources(store: SeriesStore, progress: Progress = lambda *_: None) -> Iterator[Check]:
    """Give each source's result as soon as it is known."""
    for source in SOURCES:
        try:
            works, remark = True, " ".join(_try(source, store, progress))
        except FetchError as error:
            works, remark = False, str(error)
        if not remark.startswith("current.csv"):
            remark = remark[:1].upper() + remark[1:]
        yield Check(source, now(), works, remark)
