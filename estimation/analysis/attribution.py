"""Sharing a nonlinear model's history among its kinds of shock, by Shapley values.

The model is simulated from the data before a starting month, once with each subset of the kinds
switched on. The path with none is the baseline. A kind's part is what it adds, averaged over all
orders in which the kinds could be switched on, so the parts add up exactly.
"""

from collections.abc import Sequence
from math import comb

import numpy as np
import pandas as pd

from estimation.analysis.tables import QUANTILES, bands
from estimation.arrays import Flags, Floats
from estimation.errors import InputError
from estimation.settings import FirstDate, Settings, setting

ROLLING_MONTHS = 24  # without a start, each month is decomposed from this many months before
USUAL_MONTHS, MOST_MONTHS = 36, 60  # of a window; in a longer one, explosive draws swamp the rest
_RUNAWAY = 10  # times the median draw's parts
TABLES = ("history", "contribution")


class HistoryOptions(Settings):
    history_start: FirstDate = setting(
        None,
        "Shocks from",
        "View",
        f"The first month whose shocks count. If empty, each month's last {ROLLING_MONTHS}.",
        when_empty="Rolling",
    )
    history_end: FirstDate = setting(
        None,
        "To",
        "View",
        f"The last month shown. If empty, {USUAL_MONTHS} months from the start.",
        when_empty="Automatic",
    )

    def window(self, dates: pd.DatetimeIndex) -> slice | None:
        """Find the chosen months among those that have shocks. None means a rolling start."""
        if not self.history_start:
            if self.history_end:
                raise InputError("Give the window a start as well as an end.", "history_start")
            return None
        first = pd.Timestamp(self.history_start).replace(day=1)
        if not dates[0] <= first <= dates[-1]:
            raise InputError(
                f"This run has shocks from {dates[0]:%B %Y} to {dates[-1]:%B %Y}. Start within "
                "those months.",
                "history_start",
            )
        last = self.history_end or first + pd.DateOffset(months=USUAL_MONTHS - 1)
        start, stop = int(np.sum(dates < first)), int(np.sum(dates <= pd.Timestamp(last)))
        if not 0 < stop - start <= MOST_MONTHS:
            raise InputError(
                f"The window must end after it starts, and within {MOST_MONTHS} months. Choose "
                "another end.",
                "history_end",
            )
        return slice(start, stop)


def subsets(kinds: int) -> Flags:
    """List which kinds are on, as (subset, kind). The first subset has none, and the last all."""
    return np.asarray((np.arange(2**kinds)[:, None] >> np.arange(kinds)) & 1, dtype=bool)


def shapley_weights(kinds: int) -> Floats:
    """Return the matrix that turns the subsets' paths into each kind's part and then the baseline.

    Kind i gets Σ [v(S ∪ i) − v(S)] / (k · C(k − 1, |S|)) over the subsets S that lack it.
    """
    on = subsets(kinds)
    others = on.sum(axis=1, keepdims=True) - on
    share = 1 / (kinds * np.array([comb(kinds - 1, size) for size in range(kinds)]))
    return np.column_stack([np.where(on, 1, -1) * share[others], ~on.any(axis=1)])


def _settled(parts: Floats) -> Flags:
    """Flag the draws whose paths have not exploded, by date and variable."""
    size = np.abs(parts[..., :-1]).sum(axis=-1, keepdims=True)
    return np.asarray(size <= _RUNAWAY * np.median(size, axis=0))


def attribution_tables(
    parts: Floats, dates: pd.Index, variables: Sequence[str], kinds: Sequence[str]
) -> dict[str, pd.DataFrame]:
    """Tabulate (draw, date, variable, each kind and then the baseline) parts.

    In `history` the values are means, since those add up to `observed` and medians do not. The
    means leave out runaway draws, one of which would swamp the rest, and the bands keep them. In
    `contribution`, the financial shocks' part, the values are medians. A kind that is 0 throughout
    and is called `pandemic` is left out.
    """
    values = np.concatenate([parts, parts.sum(axis=-1, keepdims=True)], axis=-1)
    names = np.array([*kinds, "baseline", "observed"])
    kept = (names != "pandemic") | values.any(axis=(0, 1, 2))
    axes = {"date": dates, "variable": variables, "component": names[kept].tolist()}
    history = bands(values[..., kept], axes)
    financial = history.loc[history["component"] == "financial", ["date", "variable", *QUANTILES]]
    means = values[..., kept].mean(axis=0, where=_settled(parts))
    return {
        "history": history.assign(value=means.ravel()),
        "contribution": financial.reset_index(drop=True),
    }
