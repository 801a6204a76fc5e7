"""The monitors' runs read together, for the latest date or a past one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path

import pandas as pd

from data_sources.economies import DEFAULT_ECONOMY, Economy, built_in_economies
from estimation.analysis.pooling import CHANCES, chances_of, informed_rows, parts
from estimation.errors import InputError
from runs.findings.options import ScoringOptions
from runs.findings.result import Result, TableSource
from runs.findings.signal import Signal
from runs.models.registry import LEAD, MODELS
from runs.monitoring.monitors import Monitor, monitor_policy, monitors
from runs.monitoring.pool import ORDER, POOLED, ends_of, pooled_table, voice
from runs.monitoring.readings import Reading, place_of
from runs.monitoring.record import Record, stored_record
from runs.planning.tables import table_with_options
from runs.storage.home import Home
from runs.storage.run_store import RunStore

NOWCAST = "nowcast"
_OLD_RUN = "Its run is from an earlier release, and is being estimated again."


@lru_cache(maxsize=16)
def _nowcast(folder: Path, threshold: float | None) -> pd.DataFrame:
    """Give a run's nowcast with its probabilities, by the day on which each period ends."""
    run = RunStore(folder.parent).load(folder.name)
    key, rows = run.record["model"], informed_rows(run.table(NOWCAST)).set_index("date")
    chances = chances_of(str(MODELS[key].signal.pooled), rows, rows["value"], threshold)
    table = rows.assign(**dict(zip(CHANCES, chances.T, strict=True)))
    return table.reset_index().set_axis(ends_of(key, table.index))


@dataclass(frozen=True, eq=False)
class Board:
    monitors: Mapping[str, Monitor]
    policy: ScoringOptions | None = None  # by which someone chose to read the lead's index
    asked: pd.Timestamp | None = None
    record: Record | None = None
    source: TableSource = table_with_options
    economy: Economy = field(default_factory=lambda: built_in_economies()[DEFAULT_ECONOMY])

    @cached_property
    def _read(self) -> dict[str, tuple[Result, Signal] | InputError]:
        """One damaged run must not take the others off the board."""
        found: dict[str, tuple[Result, Signal] | InputError] = {}
        for key in ORDER:
            if run := self.monitors[key].run:
                chosen = dict(self.policy or {}) if key == LEAD.key else {}
                result = Result(run, MODELS[key].options.parse(chosen), self.source)
                try:
                    if key in POOLED and NOWCAST not in run.record["tables"]:
                        raise InputError(_OLD_RUN)
                    if key in POOLED:
                        _nowcast(run.folder, None)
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

    @property
    def settled(self) -> bool:
        return not any(one.job and one.job.active for one in self.monitors.values())

    @cached_property
    def threshold(self) -> float | None:
        """The level at which the lead's index is at even odds, if someone has chosen one."""
        if self.policy is None or LEAD.key not in self.signals:
            return None
        level = self.policy.threshold
        level = self.signals[LEAD.key].threshold if level is None else level
        return None if pd.isna(level) else float(level)

    @cached_property
    def nowcasts(self) -> dict[str, pd.DataFrame]:
        return {
            key: _nowcast(result.run.folder, self.threshold if key == LEAD.key else None)
            for key, result in self.results.items()
            if key in POOLED
        }

    def _voices(self, days: pd.DatetimeIndex) -> dict[str, pd.DataFrame]:
        found = {}
        for key, table in self.nowcasts.items():
            rows = table.reindex(days, method="ffill").dropna(subset="date")
            rows["converged"] = self.results[key].run.record["converged"]
            found[key] = voice(key, rows, next(iter(self.signals[key].doubts), ""))
        return found

    @cached_property
    def _latest(self) -> pd.Timestamp | None:
        """Find the last day that a model which counts can speak of, or else that any model can."""
        ends = pd.DatetimeIndex(sorted({table.index[-1] for table in self.nowcasts.values()}))
        counted = [
            end
            for key, rows in self._voices(ends).items()
            if (end := self.nowcasts[key].index[-1]) and not rows["why"][end]
        ]
        return max(counted or ends, default=None)

    @property
    def in_the_past(self) -> bool:
        return bool(self.asked and (not self._latest or self.asked < self._latest))

    @cached_property
    def _replayed_day(self) -> pd.Timestamp | None:
        """Find the last month's end up to a past day, if the backtest has read it."""
        if not (self.record and self.asked and self.in_the_past):
            return None
        day = pd.offsets.MonthEnd().rollback(self.asked)
        return day if day in self.record.backtest.pooled.index else None

    @property
    def replayed(self) -> bool:
        return self._replayed_day is not None

    @property
    def day(self) -> pd.Timestamp | None:
        return self._replayed_day or (self.asked if self.in_the_past else self._latest)

    @cached_property
    def voices(self) -> dict[str, pd.DataFrame]:
        """Give each pooled model's say at every month's end before the day, and on that day."""
        if self.record and self.replayed:
            return {key: rows[: self.day] for key, rows in self.record.backtest.voices.items()}
        if not (self.day and self.nowcasts):
            return {}
        first = min(table.index[0] for table in self.nowcasts.values())
        return self._voices(pd.date_range(first, self.day, freq="ME").union([self.day]))

    @cached_property
    def path(self) -> pd.DataFrame:
        return pooled_table(self.voices, sum(self.monitors[key].set_up for key in POOLED))

    @cached_property
    def readings(self) -> dict[str, Reading]:
        rows = {key: one.iloc[-1] for key, one in self.voices.items() if self.day in one.index}
        counted = pd.DataFrame(rows, ["why", "probability", "weight"]).T.query("why == ''")
        pulls = parts(*counted[["probability", "weight"]].to_numpy(float).T)
        shares = dict(zip(counted.index, pulls, strict=True))
        found = {
            key: Reading.of_voice(
                key, None if self.replayed else self.results[key].run.id, row, shares.get(key)
            )
            for key, row in rows.items()
        }
        for key, signal in self.signals.items():
            place = place_of(signal, self.asked)
            if key not in POOLED and not self.replayed and place >= 0:
                found[key] = Reading.of_signal(self.results[key].run, signal, place)
        return found

    @cached_property
    def lead_date(self) -> pd.Timestamp | None:
        """Find the last week up to the day in which the lead's index had enough data."""
        table = self.nowcasts.get(LEAD.key)
        dates = table["date"][: self.day] if table is not None and self.day else ()
        return pd.Timestamp(max(dates)) if len(dates) else None

    @cached_property
    def moves(self) -> pd.DataFrame | None:
        """Each indicator's part in the move of the lead's index, by today's estimates."""
        if self.lead_date and LEAD.movers:
            return LEAD.movers(self.results[LEAD.key], self.lead_date)
        return None


def board_of(
    home: Home, asked: pd.Timestamp | None = None, economy: str = DEFAULT_ECONOMY
) -> Board:
    key = (chosen := home.economy(economy)).key
    record = stored_record(home, economy=key)
    return Board(monitors(home, key), monitor_policy(home, key), asked, record, economy=chosen)
