"""A list of crises, and the span over which everything else counts as calm."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Any, Self

import numpy as np
import pandas as pd

from estimation.errors import InputError
from estimation.settings import parse_date

_MOST_EPISODES = 200


def _date(value: object, what: str, *, last: bool) -> date:
    try:
        parsed = parse_date(value or "", last=last)
    except ValueError:
        parsed = None
    if not isinstance(parsed, date):
        raise InputError(
            f"{what} must be a date such as 2008-09-15, not '{str(value or '')[:40]}'."
        )
    return parsed


@dataclass(frozen=True)
class Episode:
    name: str
    start: date
    end: date


@dataclass(frozen=True)
class Chronology:
    start: date
    end: date
    episodes: tuple[Episode, ...]

    @classmethod
    def parse(cls, start: object, end: object, episodes: Sequence[Mapping[str, Any]]) -> Self:
        """Check dates as they were typed. Each episode has a start, an end and perhaps a name."""
        if not 0 < len(episodes) <= _MOST_EPISODES:
            raise InputError(
                f"A chronology needs from 1 to {_MOST_EPISODES} crises, and this one has "
                f"{len(episodes) or 'none'}. {'Remove some' if episodes else 'Add one'}."
            )
        parsed = []
        for number, row in enumerate(episodes, start=1):
            name = str(row.get("name") or "").strip()[:80] or f"Crisis {number}"
            first = _date(row.get("start"), f"The start of {name}", last=False)
            parsed.append(
                Episode(name, first, _date(row.get("end"), f"The end of {name}", last=True))
            )
        chronology = cls(
            _date(start, "The chronology's start", last=False),
            _date(end, "The chronology's end", last=True),
            tuple(sorted(parsed, key=lambda episode: episode.start)),
        )
        chronology._check()
        return chronology

    def _check(self) -> None:
        for episode in self.episodes:
            if episode.start > episode.end:
                raise InputError(f"{episode.name} ends before it starts. Correct its dates.")
            if episode.start < self.start or episode.end > self.end:
                raise InputError(
                    f"{episode.name} lies outside the span that the chronology covers, "
                    f"{self.start} to {self.end}. Extend the span."
                )
        for before, after in pairwise(self.episodes):
            if after.start <= before.end:
                raise InputError(f"{before.name} and {after.name} overlap. Merge or shorten them.")
        crisis_days = sum((episode.end - episode.start).days + 1 for episode in self.episodes)
        if crisis_days > (self.end - self.start).days:
            raise InputError(
                "The chronology is all crisis, so there is no calm to tell it from. Extend its "
                "span or shorten a crisis."
            )

    def label(self, dates: pd.DatetimeIndex) -> pd.Series:
        """Give each covered date its crisis's position, or -1. A month goes by its 15th."""
        monthly = (dates.day == 1).all()
        moments = dates + pd.Timedelta(days=14 if monthly else 0)
        code = "M" if monthly else "W-FRI"
        periods = dates.to_period(code)

        def within(span: Episode | Self) -> Any:
            return (moments >= pd.Timestamp(span.start)) & (moments <= pd.Timestamp(span.end))

        labels = np.full(len(dates), -1)
        for position, episode in enumerate(self.episodes):
            labels[within(episode)] = position
            # A crisis too short to hold a Friday or a 15th gets the period that it falls in.
            holding = periods == pd.Period(episode.start, code)
            if not within(episode).any():
                labels[holding & (labels < 0)] = position
        return pd.Series(labels[within(self)], dates[within(self)])
