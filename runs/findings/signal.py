"""A model's signal: its reading of stress, by date."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd

from estimation.analysis.episodes import DEFAULT_CUTOFF, stress_probability
from estimation.analysis.tables import QUANTILES

Kind = Literal["index", "probability", "shock"]
Dates = TypeVar("Dates", pd.Timestamp, pd.DatetimeIndex)
LARGE_SHOCK = 2.0  # standard deviations
_TABLES = {"probability": "regime", "shock": "shocks"}
_PERIOD_ENDS = {"month": pd.offsets.MonthEnd(0), "quarter": pd.offsets.QuarterEnd(0)}


@dataclass(frozen=True)
class SignalRule:
    """A model's declaration of its signal."""

    kind: Kind  # which is read from the table index, regime or shocks
    scored: tuple[str, ...] = ()  # the signals that can be set against crises, this one first
    # From the run's summary, the last date that rests on enough data.
    trusted_to: Callable[[Mapping[str, Any]], str] = itemgetter("date")
    # What its table `nowcast` holds, if it has a part in the pooled probability.
    pooled: Literal["index", "probability"] | None = None
    abstains: str = "It has no part in the probability."  # said of one that is not pooled


def table_of(signal: str) -> str:
    return _TABLES.get(signal, "index")


def signal_table(signal: str, tables: Callable[[str], pd.DataFrame]) -> pd.DataFrame:
    """Read a signal's value and bands by date. Any but the three kinds is a column of the index."""
    table = tables(table_of(signal))
    if signal == "probability":
        return stress_probability(table).rename(columns={signal: "value"})[list(QUANTILES)]
    table = table.set_index("date")
    if signal == "index":
        return table[list(QUANTILES)]
    return pd.DataFrame(dict.fromkeys(QUANTILES, table["value" if signal == "shock" else signal]))


def period_end(date: Dates, period: str) -> Dates:
    return date + _PERIOD_ENDS[period] if period in _PERIOD_ENDS else date


@dataclass(frozen=True, eq=False)
class Signal:
    kind: Kind
    period: str
    table: pd.DataFrame  # the value and its bands, by date
    trusted_to: pd.Timestamp  # after which it rests on too few data
    policies: Mapping[str, float]  # an index's thresholds; empty if none can be set
    doubts: tuple[str, ...]  # the model's own, of whether its regimes mean what they say

    @property
    def threshold(self) -> float:
        if self.kind == "index":
            return self.policies.get("chosen", self.policies.get("unbiased", np.nan))
        return DEFAULT_CUTOFF if self.kind == "probability" else LARGE_SHOCK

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
