"""What was known of the series on a past day: a vintage, or else what had been published."""

import tomllib
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from typing import Literal

from data_sources.catalogue.formulas import Available
from data_sources.economies.roles import role_of
from data_sources.frequency import Frequency
from data_sources.series import Key, Series

FILE = Path(__file__).with_suffix(".toml")
_USUAL_DAYS = dict(zip(Frequency, (1, 10, 45, 90, 270), strict=True))
# A vintage that is older than this has been overtaken by a release that the store lacks.
_VINTAGE_DAYS = dict(zip(Frequency, (7, 14, 38, 99, 372), strict=True))


@dataclass(frozen=True)
class Release:
    days: int  # from the end of a period until its value is out
    kind: Literal["final", "revised", "re-estimated"]


@cache
def _declared() -> dict[str, Release]:
    entries = tomllib.loads(FILE.read_text(encoding="utf-8"))["release"]
    return {key: Release(one["days"], one["kind"]) for one in entries for key in one["series"]}


def release_of(key: Key) -> Release:
    if role := role_of(key[0]):
        return Release(role.days, role.release)
    return _declared().get(key[0]) or Release(_USUAL_DAYS[key[1]], "revised")


def vintage_for(key: Key, stored: Sequence[date], day: date) -> date | None:
    """Pick the newest of a series' ascending vintages up to a day, unless that is out of date."""
    count = bisect_right(stored, day)
    recent = count and (day - stored[count - 1]).days <= _VINTAGE_DAYS[key[1]]
    return stored[count - 1] if recent else None


@dataclass(frozen=True, eq=False)
class Past:
    current: Available
    vintages: Mapping[Key, Mapping[date, Series]] = field(default_factory=dict)
    delays: bool = True  # If false, a period's value is known on its last day.

    def known_on(self, day: date) -> Available:
        """Cut before any transformation, since some of them look ahead.

        A series is marked `revised` if today's values stand in for those of the time.
        """
        known = {}
        for key, series in self.current.items():
            release = release_of(key)
            if len(values := series.ended_by(day - timedelta(release.days if self.delays else 0))):
                revised = release.kind != "final" if self.delays else series.revised
                known[key] = replace(series, values=values, revised=revised)
        for key, stored in self.vintages.items():
            if chosen := vintage_for(key, sorted(stored), day):
                series, cut = stored[chosen], known.get(key)
                values = series.ended_by(day)
                # A vintage adds nothing to a market price, and is often some weeks behind it.
                if len(values) and (not cut or cut.revised or values.index[-1] > cut.last_date):
                    known[key] = replace(series, values=values)
        return known
