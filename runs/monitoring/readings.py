"""What each model says of one date, and whether that counts towards the verdict."""

from dataclasses import dataclass
from typing import Literal, Self, cast

import numpy as np
import pandas as pd

from runs.findings.signal import Kind, Signal, period_end
from runs.findings.wording import counted, number, percent
from runs.storage.run_store import StoredRun

State = Literal["stress", "calm", "borderline", "unclear"]
TOO_OLD = "It ends more than six months before the others."
TOO_FEW_DATA = "It rests on too few data."
_OUT_OF_STEP = pd.DateOffset(months=6)
_TREND_PERIODS = {"week": 4, "month": 3, "quarter": 1}


def place_of(signal: Signal, day: pd.Timestamp | None) -> int:
    """Find the last period that is dated up to that day, or -1 if the sample starts later."""
    return (int(np.sum(signal.table.index <= day)) if day else len(signal.table)) - 1


def _objection(signal: Signal, state: State, ends: pd.Timestamp, day: pd.Timestamp) -> str | None:
    if signal.abstains or signal.doubts:
        return signal.abstains or signal.doubts[0]
    if ends + _OUT_OF_STEP < day:
        return TOO_OLD
    return TOO_FEW_DATA if state == "unclear" else None


@dataclass(frozen=True)
class Reading:
    model: str
    run: str
    date: pd.Timestamp
    value: float
    state: State
    counts: bool
    why: str | None  # it does not count
    kind: Kind
    period: str
    lower: float
    upper: float
    threshold: float
    since: pd.Timestamp  # it has been in this state without a break, within its sample
    earlier: float | None  # the value against which its trend is told
    converged: bool

    @classmethod
    def of(cls, run: StoredRun, signal: Signal, place: int, day: pd.Timestamp) -> Self:
        """Read one row of a signal, for a verdict on `day`."""
        dates, row = pd.DatetimeIndex(signal.table.index), signal.table.iloc[place]
        state, back = cast(State, str(signal.states[place])), _look_back(signal.kind, signal.period)
        why = _objection(signal, state, period_end(dates[place], signal.period), day)
        other_states = np.flatnonzero(signal.states[:place] != state)
        return cls(
            model=run.record["model"],
            run=run.id,
            date=dates[place],
            value=float(row["value"]),
            state=state,
            counts=why is None,
            why=why,
            kind=signal.kind,
            period=signal.period,
            lower=float(row["lower"]),
            upper=float(row["upper"]),
            threshold=float(signal.threshold),
            since=dates[int(other_states.max(initial=-1)) + 1],
            earlier=float(signal.table["value"].iloc[place - back]) if place >= back else None,
            converged=run.record["converged"],
        )

    @property
    def figure(self) -> str:
        if self.kind == "probability":
            return percent(self.value, short=True)
        return f"{number(self.value, 1, True)} s.d." if self.kind == "shock" else number(self.value)

    @property
    def state_name(self) -> str:
        alarms = {"stress": "Alarm", "calm": "No alarm"} if self.kind == "shock" else {}
        return alarms.get(self.state, self.state.capitalize())

    @property
    def trend(self) -> str:
        if self.earlier is None:
            return "No earlier reading"
        if self.kind == "shock":
            return f"A {self.period} earlier {number(self.earlier, 1, signed=True)}"
        change, span = self.value - self.earlier, counted(_TREND_PERIODS[self.period], self.period)
        if not (points := round(100 * abs(change))):
            return f"Steady over {span}"
        size = number(abs(change)) if self.kind == "index" else counted(points, "point")
        return f"{'Up' if change > 0 else 'Down'} {size} in {span}"


def _look_back(kind: Kind, period: str) -> int:
    return 1 if kind == "shock" else _TREND_PERIODS[period]


@dataclass(frozen=True)
class NoReading:
    """A model that has no result, or none for the date."""

    model: str
    run: str | None
    why: str
    date: None = None
    value: None = None
    state: State = "unclear"
    counts: bool = False
