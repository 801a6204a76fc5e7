"""The five monitor runs as someone is looking at them, for the latest date or a past one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from components.monitor.readings import Reading, Signal, signal_of
from components.pages import MODEL_PAGES
from components.pages.fci_finding import index_thresholds, last_contributions
from components.view import TableSource, View
from runs.analysis import table_with_options
from runs.monitors import Monitor
from runs.scoring import ScoringOptions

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

    @cached_property
    def views(self) -> dict[str, View]:
        found = {}
        for key in ORDER:
            if run := self.monitors[key].run:
                chosen = self.policy.model_dump() if key == "fci" else {}
                options = MODEL_PAGES[key].options.parse(chosen)
                found[key] = View(run, options, self.theme, self.columns, self.source)
        return found

    @cached_property
    def thresholds(self) -> dict[str, float]:
        return index_thresholds(self.views["fci"]) if "fci" in self.views else {}

    @cached_property
    def signals(self) -> dict[str, Signal]:
        threshold = self.thresholds.get("chosen", self.thresholds.get("unbiased", math.nan))
        return {key: signal_of(view, threshold) for key, view in self.views.items()}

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
        return any(one.place < len(one.signal.table) - 1 for one in self.readings.values())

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
