"""One published time series."""

import hashlib
from dataclasses import dataclass

import numpy as np
import pandas as pd

from data_sources.frequency import Frequency


def fingerprint(values: pd.Series) -> str:
    """A hash of dates and values that is the same on every platform."""
    days = values.index.to_numpy().astype("datetime64[D]").astype("<i8")
    return hashlib.sha256(days.tobytes() + values.to_numpy(np.dtype("<f8")).tobytes()).hexdigest()


@dataclass(frozen=True, eq=False)
class Series:
    id: str
    frequency: Frequency
    values: pd.Series  # by ascending date, with no missing value
    source: str  # the publisher, or the name of the imported file
    name: str = ""
    transform_code: int | None = None  # FRED-MD's and FRED-QD's, from 1 to 7
    retrieved: str = ""  # ISO time at which it entered the store
    bundled: bool = False

    @property
    def first_date(self) -> pd.Timestamp:
        return pd.DatetimeIndex(self.values.index)[0]

    @property
    def last_date(self) -> pd.Timestamp:
        return pd.DatetimeIndex(self.values.index)[-1]
