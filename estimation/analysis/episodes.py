"""Spells in which a reading stays above a cut-off."""

import numpy as np
import pandas as pd

DEFAULT_CUTOFF = 0.5


def find_episodes(readings: pd.Series, cutoff: float) -> pd.DataFrame:
    """Return a row for each spell above the cut-off, with its dates, length and peak."""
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
    """Return the stress rows of a regime table, indexed by date."""
    return regime[regime["regime"] == "stress"].set_index("date")


def stress_episodes(regime: pd.DataFrame) -> pd.DataFrame:
    """Find the spells of stress in a regime table, at the usual cut-off."""
    return find_episodes(stress_probability(regime)["probability"], DEFAULT_CUTOFF)
