"""Spells in which a reading stays above a cut-off."""

import numpy as np
import pandas as pd

DEFAULT_CUTOFF = 0.5


def find_episodes(readings: pd.Series, cutoff: float) -> pd.DataFrame:
    """A row a spell: start, end, periods, peak, peak_date, and whether it is still going on."""
    above = np.concatenate([[False], readings.to_numpy() > cutoff, [False]])
    edges = np.flatnonzero(np.diff(above)).reshape(-1, 2)
    spells = [readings.iloc[first:stop] for first, stop in edges]
    return pd.DataFrame(
        {
            "start": pd.DatetimeIndex([spell.index[0] for spell in spells]),
            "end": pd.DatetimeIndex([spell.index[-1] for spell in spells]),
            "periods": edges[:, 1] - edges[:, 0],
            "peak": np.array([spell.max() for spell in spells], float),
            "peak_date": pd.DatetimeIndex([spell.idxmax() for spell in spells]),
            "ongoing": edges[:, 1] == len(readings),
        }
    )


def stress_probability(regime: pd.DataFrame) -> pd.DataFrame:
    """The stress rows of a regime table, by date."""
    return regime[regime["regime"] == "stress"].set_index("date")
