"""The folder that holds all state."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Self

from data_sources.formulas import Available
from data_sources.store import SeriesStore
from runs.chronologies import ChronologyStore
from runs.home_folder import JOBS_FILE, home_folder
from runs.jobs import JobTable
from runs.store import RunStore


@lru_cache(maxsize=2)
def _series_at(path: Path, _revision: tuple[int, str]) -> Available:
    return SeriesStore(path).current()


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
    def jobs(self) -> JobTable:
        return JobTable(self.path / JOBS_FILE)

    @property
    def chronologies(self) -> ChronologyStore:
        return ChronologyStore(self.path / "chronologies.sqlite")

    def available_series(self) -> Available:
        """The current version of every series, read again only after an import."""
        return _series_at(self.path / "series.sqlite", self.series.revision())
