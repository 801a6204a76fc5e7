"""How well a signal tells crises from calm. An alarm sounds when it is at or above a threshold."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from estimation.analysis.chronology import Chronology
from estimation.arrays import Flags, Floats, Integers
from estimation.errors import InputError
from estimation.settings import Settings, setting

_REPLICATIONS = 1000
_BLOCK_DAYS = 730  # crises last years, so short blocks would overstate what they tell


def block_samples(dates: pd.DatetimeIndex) -> Integers:
    """Draw (replication, date) positions by a circular block bootstrap, the same each time."""
    count, days = len(dates), max((dates[-1] - dates[0]).days, 1)
    block = int(np.clip(_BLOCK_DAYS * count / days, 1, max(1, count // 4)))
    starts = np.random.default_rng(0).integers(count, size=(_REPLICATIONS, -(-count // block), 1))
    return (starts + np.arange(block)).reshape(_REPLICATIONS, -1)[:, :count] % count


def areas(values: Floats, crisis: Flags, picks: Integers) -> Floats:
    """Give the area under the curve of each row of positions, or NaN if it lacks either state."""
    levels, rank = np.unique(values, return_inverse=True)
    cells = (2 * rank + crisis)[picks] + 2 * len(levels) * np.arange(len(picks))[:, None]
    tallies = np.bincount(cells.ravel(), minlength=2 * len(levels) * len(picks))
    calm, stress = tallies.reshape(len(picks), -1, 2).transpose(2, 0, 1)
    pairs = calm.sum(axis=1) * stress.sum(axis=1)
    ordered = (stress * (calm.cumsum(axis=1) - calm / 2)).sum(axis=1)
    return np.asarray(ordered / np.where(pairs, pairs, np.nan))


def _utility(default: float, label: str, symbol: str) -> Any:
    return setting(
        default, label, "View", "Its utility, per period.", symbol=symbol, bounds=(-100, 100)
    )


class Policy(Settings):
    """The four utilities of Brave and Butters' equation (9), or a threshold chosen outright."""

    hit: float = _utility(1.0, "Alarm in a crisis", "U₁₁")
    miss: float = _utility(-1.0, "Missed crisis", "U₀₁")
    false_alarm: float = _utility(-1.0, "False alarm", "U₁₀")
    quiet: float = _utility(1.0, "Quiet in calm", "U₀₀")
    threshold: float | None = setting(
        None,
        "Threshold",
        "View",
        "If empty, the one with the highest expected utility.",
        bounds=(-1e6, 1e6),
        when_empty="Best",
    )


@dataclass(frozen=True, eq=False)
class Scoring:
    chronology: Chronology
    signal: pd.Series  # on the dates that the chronology covers
    episode: pd.Series
    whole: pd.Series  # the signal on all its dates

    @classmethod
    def of(cls, signal: pd.Series, chronology: Chronology) -> Self:
        signal = signal.dropna()
        episode = chronology.label(pd.DatetimeIndex(signal.index))
        if not (episode >= 0).any() or (episode >= 0).all():
            raise InputError(
                f"The chronology, from {chronology.start:%B %Y} to {chronology.end:%B %Y}, has no "
                f"{'calm' if (episode >= 0).any() else 'crisis'} within this sample, so there is "
                "nothing to tell apart. Extend the sample or edit the chronology.",
                "chronology",
            )
        return cls(chronology, signal[episode.index], episode, signal)

    @property
    def crisis(self) -> np.ndarray:
        return self.episode.to_numpy() >= 0

    @cached_property
    def curve(self) -> pd.DataFrame:
        """The ROC curve, from a threshold just above every reading down to the lowest reading."""
        values = np.unique(self.signal.to_numpy())
        return self.rates(np.r_[np.nextafter(values[-1], np.inf), values[::-1]])

    def rates(self, thresholds: Floats) -> pd.DataFrame:
        def share_at_or_above(values: Floats) -> Floats:
            return 1 - np.searchsorted(np.sort(values), thresholds) / len(values)

        values = self.signal.to_numpy()
        return pd.DataFrame(
            {
                "threshold": thresholds,
                "true_positive_rate": share_at_or_above(values[self.crisis]),
                "false_positive_rate": share_at_or_above(values[~self.crisis]),
            }
        )

    @property
    def area(self) -> float:
        return float(
            np.trapezoid(self.curve["true_positive_rate"], self.curve["false_positive_rate"])
        )

    @cached_property
    def area_summary(self) -> dict[str, float]:
        """The area under the curve, with 68% and 90% intervals from a circular block bootstrap."""
        picks = block_samples(pd.DatetimeIndex(self.signal.index))
        found = areas(self.signal.to_numpy(), self.crisis, picks)
        limits = np.nanquantile(found, [0.16, 0.84, 0.05, 0.95])
        names = ("auc_lower", "auc_upper", "auc_lower_90", "auc_upper_90")
        return {"auc": self.area, **dict(zip(names, limits.tolist(), strict=True))}

    def best_threshold(self, policy: Policy) -> float:
        """Find the highest threshold among those that maximise expected utility."""
        share, curve = self.crisis.mean(), self.curve
        gain = (policy.hit - policy.miss) * share * curve["true_positive_rate"].to_numpy()
        loss = (policy.quiet - policy.false_alarm) * (1 - share) * curve["false_positive_rate"]
        return float(curve["threshold"].iloc[int(np.round(gain - loss.to_numpy(), 12).argmax())])

    def chosen_threshold(self, policy: Policy) -> float:
        return self.best_threshold(policy) if policy.threshold is None else policy.threshold

    def policy_levels(self) -> dict[str, float]:
        """The range of normal runs from the pre-emptive threshold to the reactive one."""
        values = self.signal.to_numpy()
        return {
            "pre-emptive": values[self.crisis].min(),
            "unbiased": self.best_threshold(Policy()),
            "reactive": np.nextafter(values[~self.crisis].max(), np.inf),
        }

    def policy_thresholds(self) -> pd.DataFrame:
        thresholds = self.policy_levels()
        return self.rates(np.array(list(thresholds.values()))).assign(policy=list(thresholds))

    def outcomes(self, threshold: float) -> dict[str, int]:
        alarm, crisis = self.signal.to_numpy() >= threshold, self.crisis
        cases = {"hits": alarm & crisis, "misses": ~alarm & crisis, "false_alarms": alarm & ~crisis}
        return {
            name: int(case.sum()) for name, case in (cases | {"quiet": ~alarm & ~crisis}).items()
        }

    def leads(self, threshold: float) -> pd.DataFrame:
        """Time the first alarm of each crisis.

        `lead` counts the periods of unbroken alarm before the crisis began, or is minus the
        wait for the first alarm. It is missing if the crisis was missed or predates the data.
        `cut_by` says if the count stopped at the previous `crisis` or the start of the `data`.
        """
        dates, alarm, rows = self.whole.index, self.whole.to_numpy() >= threshold, []
        labels = self.episode.reindex(dates, fill_value=-1).to_numpy()
        for position, episode in enumerate(self.chronology.episodes):
            inside = np.flatnonzero(labels == position)
            if not inside.size:
                continue
            sounded, cut_by = inside[alarm[inside]], ""
            first = int(sounded[0]) if sounded.size else None
            if first is not None and first == inside[0]:
                while first > 0 and alarm[first - 1] and labels[first - 1] < 0:
                    first -= 1
                cut_by = "data" if first == 0 else "crisis" if alarm[first - 1] else ""
            predates = inside[0] == 0 and pd.Timestamp(episode.start) < dates[0]
            rows.append(
                {
                    "name": episode.name,
                    "start": pd.Timestamp(episode.start),
                    "end": pd.Timestamp(episode.end),
                    "first_alarm": pd.NaT if first is None else dates[first],
                    "lead": np.nan if first is None or predates else inside[0] - first,
                    "cut_by": cut_by,
                    "hits": sounded.size,
                    "misses": inside.size - sounded.size,
                }
            )
        return pd.DataFrame(rows)
