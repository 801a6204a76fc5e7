"""The five monitor runs as someone is looking at them, for the latest date or a past one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from components.models.fci.finding import index_thresholds, last_contributions
from components.models.registry import MODEL_PAGES
from components.pages.monitor.readings import Reading, Signal, signal_of
from components.widgets.view import TableSource, View
from estimation.errors import InputError
from runs.monitoring.monitors import Monitor
from runs.planning.scoring import ScoringOptions
from runs.planning.tables import table_with_options
from runs.storage.run_store import StoredRun

ORDER = ("fci", "fastvar", "ms-sbvar", "stfm", "varx")
MOVE_WEEKS = 4
_OUT_OF_STEP = pd.DateOffset(months=6)


@dataclass(frozen=True, eq=False)
class Board:
    monitors: Mapping[str, Monitor]
    policy: ScoringOptions
    asked: pd.Timestamp | None = None
    theme: str = "light"
    columns: int = 3
    source: TableSource = table_with_options

    def _view(self, key: str, run: StoredRun) -> View:
        options = MODEL_PAGES[key].options.parse(self.policy.model_dump() if key == "fci" else {})
        return View(run, options, self.theme, self.columns, self.source)

    @cached_property
    def thresholds(self) -> dict[str, float]:
        run = self.monitors["fci"].run
        return index_thresholds(self._view("fci", run)) if run else {}

    @cached_property
    def _read(self) -> dict[str, tuple[View, Signal] | InputError]:
        """One damaged run must not take the others off the page."""
        threshold = self.thresholds.get("chosen", self.thresholds.get("unbiased", math.nan))
        found: dict[str, tuple[View, Signal] | InputError] = {}
        for key in ORDER:
            if run := self.monitors[key].run:
                try:
                    doubts = tuple(MODEL_PAGES[key].doubts(view := self._view(key, run)))
                    found[key] = view, replace(signal_of(view, threshold), doubts=doubts)
                except InputError as error:
                    found[key] = error
        return found

    @cached_property
    def views(self) -> dict[str, View]:
        return {key: one[0] for key, one in self._read.items() if isinstance(one, tuple)}

    @cached_property
    def signals(self) -> dict[str, Signal]:
        return {key: one[1] for key, one in self._read.items() if isinstance(one, tuple)}

    def fault(self, key: str) -> str:
        read = self._read.get(key)
        return str(read) if isinstance(read, InputError) else self.monitors[key].fault

    @cached_property
    def readings(self) -> dict[str, Reading]:
        found = {key: Reading.on(signal, self.asked) for key, signal in self.signals.items()}
        return {key: reading for key, reading in found.items() if reading}

    @cached_property
    def day(self) -> pd.Timestamp | None:
        """That of which the page speaks: the one asked for, unless all the data end sooner."""
        last = max((reading.ends for reading in self.readings.values()), default=self.asked)
        return min(last, self.asked or last) if last else None

    @property
    def in_the_past(self) -> bool:
        lasts = (signal.table.index[-1] for signal in self.signals.values())
        return bool(self.asked and any(self.asked < last for last in lasts))

    def out_of_step(self, reading: Reading) -> bool:
        """Too old to be counted with the others."""
        return bool(self.day and reading.ends + _OUT_OF_STEP < self.day)

    @cached_property
    def moves(self) -> pd.DataFrame | None:
        """Each indicator's part in the index's change over four weeks to its reading."""
        reading = self.readings.get("fci")
        if not reading or reading.place < MOVE_WEEKS:
            return None
        latest = last_contributions(self.views["fci"], MOVE_WEEKS)
        if reading.place == len(reading.signal.table) - 1:
            return latest
        parts = self.views["fci"].table("contributions").set_index("date")
        now, then = (
            parts.loc[[reading.date - pd.Timedelta(weeks=back)]].set_index("series")["value"]
            for back in (0, MOVE_WEEKS)
        )
        return latest.assign(value=latest["series"].map(now - then))
