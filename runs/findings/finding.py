"""What a page says before any chart: the finding, the key figures and any warning."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd

from estimation.analysis.episodes import DEFAULT_CUTOFF, find_episodes
from estimation.model import Variable
from runs.findings.wording import percent, period_name

_CLEAR_EVIDENCE = 0.9


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    detail: str
    tone: str = ""  # "calm" or "stress"


@dataclass(frozen=True)
class Finding:
    sentence: str
    figures: list[KeyFigure]
    caveats: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def convergence_warning(record: Mapping[str, Any]) -> str:
    return f"This run has not converged: {' and '.join(record['faults'])}."


def state_sentence(stress: pd.DataFrame, cutoff: float, period: str = "month") -> str:
    named = partial(period_name, period=period)
    latest, when = stress.iloc[-1], named(stress.index[-1])
    episodes = find_episodes(stress["probability"], cutoff)
    stressed = latest["probability"] > cutoff
    reading = f"the probability of stress was {percent(latest['probability'])}"
    opening = f"In {when}"
    if cutoff != DEFAULT_CUTOFF:
        opening = f"By your {cutoff:.0%} cut-off, in {when}"
    if latest["lower"] <= cutoff < latest["upper"]:
        return (
            f"{opening} the financial system was on the border between calm and stress: {reading}, "
            f"too close to the {cutoff:.0%} cut-off to call."
        )
    if stressed:
        start, length = episodes["start"].iloc[-1], episodes["periods"].iloc[-1]
        spell = f"as it had been since {named(start)}" if length > 1 else "having just entered it"
        if start == stress.index[0]:
            spell = "as it was throughout the sample"
        return f"{opening} the financial system was under stress, {spell}: {reading}."
    if episodes.empty:
        return (
            f"{opening} the financial system was calm, as it was throughout the sample: {reading}."
        )
    return (
        f"{opening} the financial system was calm: {reading}, and the last episode ended in "
        f"{named(episodes['end'].iloc[-1])}."
    )


def clear_difference(probability_lower: float) -> tuple[str, str] | None:
    """Whether a response is lower or higher in stress, and how probably, if that is clear."""
    chance = max(probability_lower, 1 - probability_lower)
    direction = "lower" if probability_lower > 0.5 else "higher"
    return (direction, percent(chance)) if chance >= _CLEAR_EVIDENCE else None


def regime_verdict(probability_lower: float) -> str:
    if found := clear_difference(probability_lower):
        return f"It ends {found[0]} in stress (probability {found[1]})."
    return "The data do not clearly tell the regimes apart."


def direction_warnings(about: Variable) -> list[str]:
    if about.stress_sign:
        return []
    return [
        f"{about.name} is taken to rise under stress. If it falls, these results are the wrong way "
        "round. Say which it does under Variables."
    ]
