"""Indicators that are near copies of each other, which the factor would take for two witnesses."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from data_sources.catalogue.indicators import Quantity
from data_sources.frequency import Frequency

Columns = Mapping[Quantity, pd.Series]  # each indicator's values, on the sample's weeks
# Near copies correlate at least so much. In levels alone, any two persistent series might.
_LEVELS_ALIKE, _CHANGES_ALIKE = 0.98, 0.9
_FEWEST_SHARED = 24
_ABOUT_AS_RECENT = pd.Timedelta(weeks=13)
_FINEST_FIRST = (Frequency.WEEKLY, Frequency.MONTHLY, Frequency.QUARTERLY)


def _alike(means: pd.DataFrame) -> pd.DataFrame:
    levels, changes = (one.corr(min_periods=_FEWEST_SHARED).abs() for one in (means, means.diff()))
    return (levels >= _LEVELS_ALIKE) & (changes >= _CHANGES_ALIKE)


def _pairs(columns: Columns) -> list[tuple[Quantity, Quantity]]:
    """Find the near copies, by monthly means or, if either is quarterly, by quarterly ones.

    The better of each pair comes first: the more recent, then the finer, then the longer.
    """
    ends = {one: values.dropna().index[-1] for one, values in columns.items()}

    def rank(one: Quantity) -> tuple[int, int, int]:
        behind = (max(ends.values()) - ends[one]) // _ABOUT_AS_RECENT
        return behind, _FINEST_FIRST.index(one.frequency), -columns[one].count()

    ranked = sorted(columns, key=rank)
    frame = pd.DataFrame({place: columns[one] for place, one in enumerate(ranked)})
    by_month, by_quarter = (_alike(frame.resample(period).mean()) for period in ("MS", "QS"))
    slow = np.array([one.frequency is Frequency.QUARTERLY for one in ranked])
    alike = np.where(slow | slow[:, None], by_quarter, by_month)
    return [(ranked[i], ranked[j]) for i, j in np.argwhere(np.triu(alike, 1))]


def note_copies(columns: Columns, notes: list[str]) -> None:
    if pairs := [f"{better.name} and {copy.name}" for better, copy in _pairs(columns)]:
        notes.append(f"Counted twice, though they are near copies: {'; '.join(pairs)}.")


def counted_once(columns: Columns, fewest: int, notes: list[str]) -> dict[Quantity, pd.Series]:
    """Use a copy only before and after the better indicator, if that leaves it `fewest` values."""
    kept = dict(columns)
    for better, copy in _pairs(columns):
        if better not in kept or copy not in kept:
            continue
        first, last = columns[better].dropna().index[[0, -1]]
        rest = kept[copy].where((kept[copy].index < first) | (kept[copy].index > last))
        if rest.count() >= fewest and rest.nunique() > 1:
            kept[copy] = rest
            notes.append(
                f"{copy.name} is a near copy of {better.name}, so it is not used from "
                f"{first:%B %Y} to {last:%B %Y}."
            )
        elif len(kept) > 2:
            del kept[copy]
            notes.append(f"{copy.name} is left out, as it is a near copy of {better.name}.")
        else:
            note_copies(kept, notes)
    return kept
