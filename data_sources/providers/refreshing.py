"""Going through the sources, for today's data or for an earlier day's."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date

import data_sources.providers.fred_ids as fred_ids
from data_sources.catalogue.origins import ECB_SERIES
from data_sources.economies.live import Live, live_series
from data_sources.errors import DataError
from data_sources.providers.outcome import (
    FOR_ECONOMIES,
    SOURCES,
    AbsentError,
    FetchError,
    Outcome,
    Progress,
)
from data_sources.providers.quota import within_quota
from data_sources.providers.settings import api_key
from data_sources.providers.tally import Tally
from data_sources.series import Series
from data_sources.store import SeriesStore


def _fred_ids(store: SeriesStore, vintage: date | None) -> list[str]:
    ids = dict.fromkeys([*fred_ids.CATALOGUE_IDS, *store.followed()])
    if not vintage:
        return [one for one in ids if one not in fred_ids.FROM_PUBLISHER]
    ids = dict.fromkeys([*fred_ids.REVISED_MACRO_IDS, *fred_ids.FROM_PUBLISHER, *ids])
    return [one for one in ids if not one.startswith(fred_ids.WINDOWED_PREFIXES)]


def _keep_database(tally: Tally, batch: list[Series]) -> None:
    """Store FRED-MD or FRED-QD, less the series that come from FRED, which it would overwrite."""
    day = tally.vintage
    direct, label = _fred_ids(tally.store, day), f"ALFRED, {day}" if day else SOURCES["fred"]
    taken = {
        key
        for key, stored in tally.available.items()
        if stored.id in direct and stored.source.split(";")[0] == label
    }
    batch = [one for one in batch if one.key not in taken]
    if day:
        batch = [replace(one, values=kept) for one in batch if len(kept := one.ended_by(day))]
    tally.keep(batch)


class _Status:
    """How far one source has got, which its client repeats while it waits."""

    def __init__(self, source: str, progress: Progress) -> None:
        self._label, self._progress = SOURCES[source], progress
        self._latest = (0.0, self._label)

    def report(self) -> None:
        self._progress(*self._latest)

    def reach(self, series_id: str, ids: Sequence[str]) -> None:
        self._latest = (ids.index(series_id) / len(ids), f"{self._label}: {series_id}")
        self.report()


def _download_live(tally: Tally, wanted: Sequence[Live], progress: Progress) -> None:
    from data_sources.providers.client import Client
    from data_sources.providers.sdmx_services import fetcher

    ids, status = [one.id for one in wanted], _Status(tally.source, progress)
    client = Client(tally.source, status.report)
    fetch = fetcher(client, wanted)

    def reported(series_id: str) -> Series:
        status.reach(series_id, ids)
        return fetch(series_id)

    with within_quota(client, tally.store.folder):
        tally.keep_each(ids, reported, "the service does not have it, so its economy does without.")


def _download(tally: Tally, progress: Progress) -> None:
    # Imported here, so that a process that never downloads does not load the HTTP libraries.
    import data_sources.providers.databases as databases
    import data_sources.providers.downloads as downloads
    from data_sources.providers.client import Client

    source, day = tally.source, tally.vintage
    status = _Status(source, progress)
    client, notes = Client(source, status.report), list[str]()
    ids = _fred_ids(tally.store, day) if source == "fred" else list(ECB_SERIES)

    def fetch(series_id: str) -> Series:
        status.reach(series_id, ids)
        if source == "ecb":
            return downloads.ecb_series(client, series_id)
        return downloads.fred_series(client, series_id, day)

    status.report()
    if source == "fred" and day and not api_key():
        tally.fail("vintages come from ALFRED, which needs a key. Set FRED_API_KEY.")
    elif source == "fred" and day:
        tally.keep_each(ids, fetch, f"ALFRED has no vintage of {day}.")
    elif source == "fred":
        tally.keep_each(ids, fetch, "no longer on FRED. Any stored copy stays in use.")
    elif source == "ecb":
        tally.keep_each(ids, fetch)
    elif source in databases.DATABASES:
        _keep_database(tally, databases.database(client, notes, day))
    else:
        tally.keep(batch := downloads.published_file(client, notes))
        tally.note_ended(batch)
    for note in notes:
        tally.notes[note].append(SOURCES[source])


def _outcomes(
    store: SeriesStore,
    sources: Sequence[str],
    progress: Progress,
    vintage: date | None = None,
    live: Sequence[Live] = (),
    usual: bool = True,
) -> Iterator[Outcome]:
    # Each source's weight in the progress bar is roughly the time that it takes.
    weights = [{"fred": 20, "ecb": 3}.get(source, 1) for source in sources]
    for i, source in enumerate(sources):

        def overall(share: float, what: str, i: int = i) -> None:
            progress((sum(weights[:i]) + share * weights[i]) / sum(weights), what)

        tally = Tally(source, store, vintage)
        try:
            if usual and source not in FOR_ECONOMIES:
                _download(tally, overall)
            if wanted := [one for one in live if one.source == source]:
                _download_live(tally, wanted, overall)
        except FetchError as error:
            tally.fail(str(error))
        yield tally.outcome()


def refresh(
    store: SeriesStore,
    progress: Progress = lambda *_: None,
    only: Sequence[str] = (),
    done: Callable[[Outcome], None] = lambda _: None,
    playing: Collection[str] = (),
    usual: bool = True,
) -> list[Outcome]:
    """Bring every source up to date, or `only` some. One that fails keeps its last good copy.

    `done` is given each source's outcome at once, since the later sources may take minutes.
    `playing` are the ids that have a role in an economy, and those that are published are fetched
    too. Unless `usual`, nothing else is.
    """
    if unknown := [source for source in only if source not in SOURCES]:
        raise DataError(f"'{unknown[0]}' is not a source. Choose from {', '.join(SOURCES)}.")
    live, outcomes = [one for one in live_series().values() if one.id in playing], []
    needed = {one.source for one in live} | ({*SOURCES} - {*FOR_ECONOMIES} if usual else set())
    sources = [one for one in SOURCES if one in needed and (not only or one in only)]
    for outcome in _outcomes(store, sources, progress, live=live, usual=usual):
        store.record([outcome])
        outcomes.append(outcome)
        done(outcome)
    return outcomes


def fetch_vintage(
    store: SeriesStore,
    day: date,
    progress: Progress = lambda *_: None,
    done: Callable[[Outcome], None] = lambda _: None,
) -> list[Outcome]:
    """Store what ALFRED, FRED-MD and FRED-QD showed on that day, for `SeriesStore.as_of`."""
    if day > date.today():
        raise DataError(f"{day} is in the future, so it has no vintage. Choose an earlier day.")
    outcomes = []
    for outcome in _outcomes(store, ["fred", "fred-md", "fred-qd"], progress, day):
        outcomes.append(outcome)
        done(outcome)
    return outcomes


def add_fred_series(store: SeriesStore, series_id: str) -> Series:
    """Download a series now and with every later refresh. Return the copy that is then in use."""
    import data_sources.providers.downloads as downloads
    from data_sources.providers.client import Client

    series_id = series_id.strip().upper()
    if not re.fullmatch(r"[A-Z0-9_]{1,64}", series_id):
        raise DataError(
            "A FRED id has only letters, digits and underscores, such as DGS10. Copy it from "
            "beside the title of the series on FRED."
        )
    try:
        series = downloads.fred_series(Client("fred", lambda: None), series_id)
    except AbsentError:
        raise DataError(f"FRED has no series {series_id}. Check the id on FRED.") from None
    except FetchError as error:
        raise DataError(f"Cannot add {series_id}: {error}") from None
    tally = Tally("fred", store)
    tally.keep([series], asked_for=True)
    outcome, stored = tally.outcome(), store.current().get(series.key)
    if outcome.failures or stored is None:
        raise DataError(f"Cannot add {(outcome.failures or outcome.notes)[0]}")
    store.follow(series_id)
    return stored
