"""The monitors' runs read together, for the latest date or a past one."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from estimation.errors import InputError
from runs.findings.options import ScoringOptions
from runs.findings.result import Result, TableSource
from runs.findings.signal import Signal, period_end
from runs.models.registry import LEAD, MODELS
from runs.monitoring.monitors import Monitor
from runs.monitoring.readings import Reading, place_of
from runs.planning.tables import table_with_options

# The lead comes first, and models without a vote last.
ORDER = sorted(MODELS, key=lambda key: (key != LEAD.key, bool(MODELS[key].signal.abstains)))


@dataclass(frozen=True, eq=False)
class Board:
    monitors: Mapping[str, Monitor]
    policy: ScoringOptions  # by which the lead's index is read
    asked: pd.Timestamp | None = None
    source: TableSource = table_with_options

    @cached_property
    def _read(self) -> dict[str, tuple[Result, Signal] | InputError]:
        """One damaged run must not take the others off the board."""
        found: dict[str, tuple[Result, Signal] | InputError] = {}
        for key in ORDER:
            if run := self.monitors[key].run:
                options = MODELS[key].options.parse(dict(self.policy) if key == LEAD.key else {})
                result = Result(run, options, self.source)
                try:
                    found[key] = result, MODELS[key].read(result)
                except InputError as error:
                    found[key] = error
        return found

    @cached_property
    def results(self) -> dict[str, Result]:
        return {key: one[0] for key, one in self._read.items() if isinstance(one, tuple)}

    @cached_property
    def signals(self) -> dict[str, Signal]:
        return {key: one[1] for key, one in self._read.items() if isinstance(one, tuple)}

    def fault(self, key: str) -> str:
        read = self._read.get(key)
        return str(read) if isinstance(read, InputError) else self.monitors[key].fault

    @cached_property
    def day(self) -> pd.Timestamp | None:
        """The day that is judged is the last that a model with a vote can speak of.

        That is at most the day asked for. If no model has a vote, any reading gives the day.
        """
        ends: dict[bool, list[pd.Timestamp]] = {True: [], False: []}
        for signal in self.signals.values():
            if (place := place_of(signal, self.asked)) >= 0:
                votes = not signal.abstains and signal.states[place] != "unclear"
                date = pd.DatetimeIndex(signal.table.index)[place]
                ends[votes].append(period_end(date, signal.period))
        last = max(ends[True] or ends[False], default=self.asked)
        return min(last, self.asked or last) if last else None

    @cached_property
    def readings(self) -> dict[str, Reading]:
        return {
            key: Reading.of(self.results[key].run, signal, place, self.day)
            for key, signal in self.signals.items()
            if self.day and (place := place_of(signal, self.asked)) >= 0
        }

    @property
    def in_the_past(self) -> bool:
        lasts = (signal.table.index[-1] for signal in self.signals.values())
        return bool(self.asked and any(self.asked < last for last in lasts))

    @cached_property
    def moves(self) -> pd.DataFrame | None:
        """Each indicator's part in the move of the lead's index up to its reading."""
        reading = self.readings.get(LEAD.key)
        return (
            LEAD.movers(self.results[LEAD.key], reading.date) if reading and LEAD.movers else None
        )
