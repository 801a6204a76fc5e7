"""The folder that holds all state."""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Self

from data_sources.catalogue.formulas import Available
from data_sources.store import SeriesStore
from runs.storage.briefings import BriefingStore
from runs.storage.chronologies import ChronologyStore
from runs.storage.home_folder import JOBS_FILE, home_folder
from runs.storage.job_table import JobTable
from runs.storage.run_store import RunStore
from runs.storage.window_store import WindowStore


@lru_cache(maxsize=4)
def _series_at(path: Path, _revision: object, as_of: date | None) -> Available:
    return SeriesStore(path).available(as_of)


@dataclass(frozen=True)
class Home:
    path: Path

    @classmethod
    def from_environment(cls) -> Self:
        return cls(home_folder())

    @property
    def series(self) -> SeriesStore:
        return SeriesStore(self.path / "series.sqlite")

    @property
    def runs(self) -> RunStore:
        return RunStore(self.path / "runs")

    @property
    def windows(self) -> WindowStore:
        return WindowStore(self.path / "windows.sqlite")

    @property
    def jobs(self) -> JobTable:
        return JobTable(self.path / JOBS_FILE)

    @property
    def chronologies(self) -> ChronologyStore:
        return ChronologyStore(self.path)

    @property
    def briefings(self) -> BriefingStore:
        return BriefingStore(self.path)

    def data_revision(self) -> str:
        """Give a text that changes whenever a series is stored, or an import undone."""
        return "-".join(map(str, self.series.revision()))

    def available_series(self, as_of: date | None = None) -> Available:
        """Give every series as it is now or was on a day. It is cached until the store changes."""
        return _series_at(self.path / "series.sqlite", self.series.revision(), as_of)
