"""What each model says of one date."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, cast

import numpy as np
import pandas as pd

from components.widgets.view import View
from estimation.analysis.episodes import DEFAULT_CUTOFF, stress_probability
from runs.findings.wording import counted, number, percent

State = Literal["stress", "calm", "borderline", "unclear"]
LARGE_SHOCK = 2.0  # standard deviations
_TREND_PERIODS = {"week": 4, "month": 3, "quarter": 1}
_PERIOD_ENDS = {"month": pd.offsets.MonthEnd(0), "quarter": pd.offsets.QuarterEnd(0)}


def period_end(date: pd.Timestamp, period: str) -> pd.Timestamp:
    return date + _PERIOD_ENDS[period] if period in _PERIOD_ENDS else date


@dataclass(frozen=True, eq=False)
class Signal:
    model: str
    kind: Literal["index", "probability", "shock"]
    period: str
    table: pd.DataFrame  # value, lower and upper by date
    threshold: float  # NaN if none can be set
    trusted_to: pd.Timestamp  # after which it rests on too few data
    doubts: tuple[str, ...] = ()  # the model's own, of whether its regimes mean what they say

    @property
    def alarm(self) -> pd.Series:
        value = self.table["value"]
        return value > self.threshold if self.kind == "probability" else value >= self.threshold

    @cached_property
    def states(self) -> np.ndarray:
        table, threshold = self.table, self.threshold
        unclear = (table.index > self.trusted_to) | np.isnan(threshold) | bool(self.doubts)
        borderline = (table["lower"] < threshold) & (threshold < table["upper"])
        return np.select(
            [unclear, borderline, self.alarm], ["unclear", "borderline", "stress"], "calm"
        )


def signal_of(view: View, index_threshold: float) -> Signal:
    model, summary, period = view.run.record["model"], view.summary, view.style.period
    last = summary["date"]
    if model == "fci":
        last = summary["last_covered_date"] if summary["thinly_covered"] else last
        table = view.table("index").set_index("date")
        return Signal(model, "index", period, table, index_threshold, pd.Timestamp(last))
    if model == "varx":
        table = view.table("shocks").set_index("date")
        table = table.assign(lower=table["value"], upper=table["value"])
        return Signal(model, "shock", period, table, LARGE_SHOCK, pd.Timestamp(last))
    if model == "fastvar" and not summary["indicators_current"]:
        last = summary["last_financial_date"]
    table = stress_probability(view.table("regime")).rename(columns={"probability": "value"})
    return Signal(model, "probability", period, table, DEFAULT_CUTOFF, pd.Timestamp(last))


@dataclass(frozen=True, eq=False)
class Reading:
    signal: Signal
    place: int

    @classmethod
    def on(cls, signal: Signal, day: pd.Timestamp | None) -> "Reading | None":
        """For the last period dated up to that day. None if the sample starts later."""
        dates = signal.table.index
        place = int(np.sum(dates <= day)) - 1 if day else len(dates) - 1
        return cls(signal, place) if place >= 0 else None

    @property
    def date(self) -> pd.Timestamp:
        return pd.DatetimeIndex(self.signal.table.index)[self.place]

    @property
    def ends(self) -> pd.Timestamp:
        return period_end(self.date, self.signal.period)

    @property
    def value(self) -> float:
        return float(self.signal.table["value"].iloc[self.place])

    @property
    def state(self) -> State:
        return cast(State, str(self.signal.states[self.place]))

    @property
    def since(self) -> pd.Timestamp:
        """From when it has been in this state without a break, within its sample."""
        other = np.flatnonzero(self.signal.states[: self.place] != self.state)
        return pd.DatetimeIndex(self.signal.table.index)[int(other[-1]) + 1 if other.size else 0]

    @property
    def figure(self) -> str:
        if self.signal.kind == "probability":
            return percent(self.value, short=True)
        if self.signal.kind == "shock":
            return f"{number(self.value, 1, signed=True)} s.d."
        return number(self.value)

    @property
    def trend(self) -> str:
        kind, period = self.signal.kind, self.signal.period
        back = 1 if kind == "shock" else _TREND_PERIODS[period]
        if self.place < back:
            return "No earlier reading"
        before = float(self.signal.table["value"].iloc[self.place - back])
        if kind == "shock":
            return f"A month earlier {number(before, 1, signed=True)}"
        change, span = self.value - before, counted(back, period)
        size = (
            number(abs(change)) if kind == "index" else counted(round(100 * abs(change)), "point")
        )
        if round(100 * change) == 0:
            return f"Steady over {span}"
        return f"{'Up' if change > 0 else 'Down'} {size} in {span}"
