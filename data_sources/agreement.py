"""Tell a revised or rebased series from another instrument that has come under the same id."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from data_sources.frequency import Frequency
from data_sources.series import Series

Verdict = Literal["same", "revised", "rebased", "rescaled", "different", "apart"]

_FAR = 1 / 3  # A revision is smaller than this share of the series' own movements.
_OTHER_UNIT = 50  # No change of base year multiplies an index by this much.
_FEW_LOST = 0.02  # Publishers drop the odd holiday or misprint.


@dataclass(frozen=True)
class Agreement:
    verdict: Verdict  # "same" allows a few revised values, and "apart" means no date in common.
    factor: float
    warning: str


def _distance(old: NDArray[np.float64], new: NDArray[np.float64], per_year: int) -> float:
    """Measure the gap against the series' own movements, in its level and in its changes.

    Levels alone would take any two trends for one series. Changes are taken over up to two years,
    since new seasonal factors can rewrite those from month to month.
    """
    step, gap = max(min(2 * per_year, len(old) // 4), 1), new - old
    floor = 0.01 * np.abs(old).mean() * (np.ptp(old) == 0) or 1e-300
    in_levels = np.abs(gap).mean() / max(2 * old.std(), 10 * floor)
    if len(old) < 4:
        return float(in_levels)
    moved, drifted = (np.abs(one[step:] - one[:-step]).mean() for one in (old, gap))
    return float(max(in_levels, drifted / max(moved, 0.1 * old.std(), floor)))


def _verdict(
    old: NDArray[np.float64], new: NDArray[np.float64], per_year: int
) -> tuple[Verdict, float]:
    if not len(old):
        return "apart", 1
    as_it_is = _distance(old, new, per_year)
    if as_it_is < _FAR and np.isclose(old, new, rtol=1e-6, atol=0).mean() >= 0.9:
        return "same", 1
    factor = float(np.abs(new).sum() / (np.abs(old).sum() or 1))
    # Any two short or constant series are proportional, so that would show nothing.
    if len(old) >= 4 and np.ptp(old) and factor and abs(factor - 1) > 0.02:
        scaled = _distance(old, new / factor, per_year)
        if scaled < min(_FAR, as_it_is / 2):
            return "rebased" if 1 / _OTHER_UNIT < factor < _OTHER_UNIT else "rescaled", factor
    return "revised" if as_it_is < _FAR else "different", 1


def _periods(series: Series) -> NDArray[np.int64]:
    """Number the days. Weeks are matched whichever weekday dates them."""
    days = series.values.index.to_numpy().astype("datetime64[D]").astype(np.int64)
    return (days + 5) // 7 if series.frequency is Frequency.WEEKLY else days


def _loss(earlier: Series, kept: NDArray[np.intp]) -> str:
    lost, count = np.delete(np.arange(len(earlier.values)), kept), len(earlier.values)
    if not len(lost) or (len(lost) <= _FEW_LOST * count and lost[0] > 0 and lost[-1] < count - 1):
        return ""
    span = " to ".join(dict.fromkeys(f"{earlier.values.index[i]:%Y-%m-%d}" for i in lost[[0, -1]]))
    return f"The file lacks {len(lost):,} of the {count:,} earlier values ({span})."


def compare(earlier: Series, later: Series) -> Agreement:
    """Judge a series against the one that it would replace, on the dates that both have."""
    _, kept, matched = np.intersect1d(_periods(earlier), _periods(later), return_indices=True)
    was, now = earlier.values.to_numpy()[kept], later.values.to_numpy()[matched]
    with np.errstate(all="ignore"):
        verdict, factor = _verdict(was, now, later.frequency.per_year)
        worst = int(np.argmax(np.abs(now - was))) if len(was) else 0
    doubt = ""
    if verdict == "different":
        doubt = (
            f"Its values differ far beyond a revision from those of {earlier.source}, so it may be "
            f"another series: {was[worst]:.6g} becomes {now[worst]:.6g} on "
            f"{later.values.index[matched[worst]]:%Y-%m-%d}."
        )
    elif verdict == "rescaled":
        doubt = f"Its values are {factor:.4g} times the earlier ones, so its unit may have changed."
    return Agreement(verdict, factor, f"{doubt} {_loss(earlier, kept)}".strip())
