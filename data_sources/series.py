"""One published time series."""

import hashlib
import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import PurePath

import numpy as np
import pandas as pd

from data_sources.frequency import Frequency

Key = tuple[str, Frequency]  # One id may be stored at several frequencies.


def fingerprint(values: pd.Series) -> str:
    """Hash the dates and values, in a way that is the same on every platform."""
    days = values.index.to_numpy().astype("datetime64[D]").astype("<i8")
    return hashlib.sha256(days.tobytes() + values.to_numpy(np.dtype("<f8")).tobytes()).hexdigest()


def file_stem(name: str) -> str:
    """Return a file's name without its suffix, or the number that a browser gives a second copy."""
    return re.sub(r" ?\(\d+\)$", "", PurePath(name).stem)


@dataclass(frozen=True, eq=False)
class Series:
    id: str
    frequency: Frequency
    values: pd.Series  # The dates ascend, and no value is missing.
    source: str  # This is the publisher, or the name of the imported file.
    name: str = ""
    transform_code: int | None = None  # FRED-MD and FRED-QD give each series one, from 1 to 7.
    former_id: str = ""  # The first release read it under this id, if that was another.
    spare_id: str = ""  # A fuller id, for when another file's series turns out to have `id`.
    retrieved: str = ""  # This is the ISO time at which it entered the store.
    bundled: bool = False
    revised: bool = False  # If true, today's values replace a vintage that is not stored.
    alias_of: str = ""  # If it is set, this is the series of that id under a second name.

    @property
    def key(self) -> Key:
        return self.id, self.frequency

    @property
    def first_date(self) -> pd.Timestamp:
        return pd.DatetimeIndex(self.values.index)[0]

    @property
    def last_date(self) -> pd.Timestamp:
        return pd.DatetimeIndex(self.values.index)[-1]

    @cached_property
    def period_ends(self) -> pd.DatetimeIndex:
        dates = pd.DatetimeIndex(self.values.index)
        # Days and weeks are dated by their last day, longer periods by their first.
        if self.frequency in Frequency.WEEKLY.or_finer():
            return dates
        return dates + pd.DateOffset(months=12 // self.frequency.per_year, days=-1)

    def ended_by(self, day: date) -> pd.Series:
        """Return the values of the periods that were over by the end of that day."""
        return self.values.iloc[: self.period_ends.searchsorted(pd.Timestamp(day), "right")]
