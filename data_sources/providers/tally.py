"""Storing one source's downloads, and keeping count of what became of them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date

from data_sources.errors import listed
from data_sources.frequency import Frequency, average
from data_sources.providers.history import judge
from data_sources.providers.outcome import (
    SOURCES,
    AbsentError,
    FetchError,
    Outcome,
    SourceDownError,
)
from data_sources.series import Series
from data_sources.store import SeriesStore, now


class Tally:
    def __init__(self, source: str, store: SeriesStore, vintage: date | None = None) -> None:
        self.source, self.store, self.vintage = source, store, vintage
        self.available = store.as_of(vintage) if vintage else store.current()
        self._updated = self._unchanged = 0
        # Each remark lists its subjects, so that fifty series with one fault make one sentence.
        self.failures: defaultdict[str, list[str]] = defaultdict(list)
        self.notes: defaultdict[str, list[str]] = defaultdict(list)

    def _with_weekly_copies(self, batch: Sequence[Series]) -> Iterator[Series]:
        """Update any weekly copy of a daily series too, since models would go on reading it."""
        for series in batch:
            yield series
            has_weekly_copy = (series.id, Frequency.WEEKLY) in self.available
            if series.frequency is Frequency.DAILY and has_weekly_copy:
                weeks = average(series.values, series.frequency, Frequency.WEEKLY).dropna()
                if len(weeks):
                    yield replace(series, frequency=Frequency.WEEKLY, values=weeks)

    def _accepted(self, batch: Sequence[Series], asked_for: bool) -> Iterator[Series]:
        for series in self._with_weekly_copies(batch):
            verdict = judge(series, self.available, asked_for)
            if verdict.remark:
                (self.failures if verdict.failed else self.notes)[verdict.remark].append(series.id)
            if verdict.series:
                self.available[series.key] = verdict.series
                yield verdict.series
            elif not verdict.failed:
                self._unchanged += 1

    def keep(self, batch: Sequence[Series], asked_for: bool = False) -> None:
        accepted = list(batch if self.vintage else self._accepted(batch, asked_for))
        changed = self.store.add(accepted, self.vintage)
        if not self.vintage:
            self.store.confirm(accepted)
        self._updated += len(changed)
        self._unchanged += len(accepted) - len(changed)

    def keep_each(
        self, ids: Sequence[str], fetch: Callable[[str], Series], absent: str = ""
    ) -> None:
        """Fetch and store each series. Given a remark for `absent` ones, they are no failure."""
        lacking = []
        for i, series_id in enumerate(ids):
            try:
                self.keep([fetch(series_id)])
            except SourceDownError as error:
                self.failures[str(error)] += ids[i:]
                break
            except FetchError as error:
                if absent and isinstance(error, AbsentError):
                    lacking.append(series_id)
                else:
                    self.failures[str(error)].append(series_id)
        if len(lacking) == len(ids):
            self.fail("the service has none of the series. Check its address, and any date given.")
        elif lacking:
            self.notes[absent] += lacking

    def fail(self, remark: str) -> None:
        self.failures[remark].append(SOURCES[self.source])

    def outcome(self) -> Outcome:
        failures, notes = (
            [f"{listed(list(dict.fromkeys(ids)))}: {remark}" for remark, ids in remarks.items()]
            for remarks in (self.failures, self.notes)
        )
        return Outcome(self.source, now(), self._updated, self._unchanged, failures, notes)
