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

# These are known to have ended, and the catalogue continues them or uses them only for history.
_ENDED = ("DED3", "DSWP10", "EA_EONIA", "MED3", "MORTG", "MSLB20", "TEDRATE")
# A series that is still published has a period that ended within this many days.
_DAYS_UNTIL_ENDED = {Frequency.MONTHLY: 150, Frequency.QUARTERLY: 270, Frequency.ANNUAL: 800}
_DAYS_UNTIL_ENDED |= dict.fromkeys((Frequency.DAILY, Frequency.WEEKLY), 45)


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

    def note_ended(self, batch: Sequence[Series]) -> None:
        """A series that has ended still answers, and would pass for one that is up to date."""
        for series in () if self.vintage else batch:
            age = (date.today() - series.period_ends[-1].date()).days
            if age > _DAYS_UNTIL_ENDED[series.frequency] and series.id not in _ENDED:
                remark = (
                    f"the publisher has nothing after {series.last_date:%B %Y}. If the series has "
                    "ended, import its successor."
                )
                self.notes[remark].append(series.id)

    def keep_each(
        self, ids: Sequence[str], fetch: Callable[[str], Series], absent: str = ""
    ) -> None:
        """Fetch and store each series. Given a remark for `absent` ones, they are no failure."""
        lacking = []
        for i, series_id in enumerate(ids):
            try:
                self.keep(batch := [fetch(series_id)])
                self.note_ended(batch)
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
