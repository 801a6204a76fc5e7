"""What each model says of one date, and whether that counts towards the probability."""

from dataclasses import dataclass
from typing import Literal, Self, cast

import numpy as np
import pandas as pd

from estimation.analysis.episodes import DEFAULT_CUTOFF
from runs.findings.signal import Kind, Signal
from runs.findings.wording import number, percent
from runs.models.registry import MODELS
from runs.storage.run_store import StoredRun

State = Literal["stress", "calm", "borderline", "unclear"]


def place_of(signal: Signal, day: pd.Timestamp | None) -> int:
    """Find the last period that is dated up to that day, or -1 if the sample starts later."""
    return (int(np.sum(signal.table.index <= day)) if day else len(signal.table)) - 1


@dataclass(frozen=True)
class Reading:
    model: str
    run: str | None  # None in a backtest, which stores no runs
    date: pd.Timestamp
    value: float
    state: State
    counts: bool
    why: str | None  # it does not count
    kind: Kind
    lower: float
    upper: float
    converged: bool
    # These are for a model that counts.
    probability: float | None = None
    part: float | None = None  # in the pool's distance from the usual chance
    information: float | None = None  # as a share of the usual

    @classmethod
    def of_voice(cls, key: str, run: str | None, row: pd.Series, part: float | None) -> Self:
        state: State = "stress" if row["probability"] > DEFAULT_CUTOFF else "calm"
        if row["probability_lower"] < DEFAULT_CUTOFF < row["probability_upper"]:
            state = "borderline"
        return cls(
            model=key,
            run=run,
            date=row["date"],
            value=float(row["value"]),
            state="unclear" if row["why"] else state,
            counts=not row["why"],
            why=str(row["why"]) or None,
            kind=cast(Kind, MODELS[key].signal.pooled),
            lower=float(row["lower"]),
            upper=float(row["upper"]),
            converged=bool(row["converged"]),
            probability=None if row["why"] else float(row["probability"]),
            part=None if part is None else float(part),
            information=float(row["information"]),
        )

    @classmethod
    def of_signal(cls, run: StoredRun, signal: Signal, place: int) -> Self:
        row, key = signal.table.iloc[place], run.record["model"]
        return cls(
            model=key,
            run=run.id,
            date=pd.DatetimeIndex(signal.table.index)[place],
            value=float(row["value"]),
            state=cast(State, str(signal.states[place])),
            counts=False,
            why=MODELS[key].signal.abstains,
            kind=signal.kind,
            lower=float(row["lower"]),
            upper=float(row["upper"]),
            converged=run.record["converged"],
        )

    @property
    def figure(self) -> str:
        if self.kind == "probability":
            return percent(self.value, short=True)
        return f"{number(self.value, 1 if self.kind == 'shock' else 2, True)} s.d."

    @property
    def state_name(self) -> str:
        alarms = {"stress": "Alarm", "calm": "No alarm"} if self.kind == "shock" else {}
        return alarms.get(self.state, self.state.capitalize())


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
