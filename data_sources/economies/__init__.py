"""What the product knows about each economy. It is data: one TOML file for each, in this folder."""

import re
import tomllib
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

DEFAULT_ECONOMY = "us"  # what a request, an address or a stored series means unless it says more
# These publishers' indexes also come in numbered versions and in parts, such as NFCIRISK.
_INDEX_FAMILIES = re.compile(r"(A?NFCI|STLFSI|K?CFSI|CISS|OFR.?FSI)\w*", re.IGNORECASE)


class Crises(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    chronology: str  # the name under which they are offered
    covers: tuple[date, date]  # within which every date outside a crisis counts as calm
    crises: tuple[dict[str, Any], ...]  # each has a name, a start and an end


class Economy(Crises):
    key: str
    name: str
    adjective: str  # as in "US recession"
    # Each is a peak and a trough. A recession runs from the month after the peak to the trough.
    recessions: tuple[tuple[str, str], ...]
    benchmarks: dict[str, str]  # the names of published indexes by series id, the main one first
    adjustment: tuple[str, ...]  # the indicators for which an index can be adjusted
    yardsticks: tuple[str, ...] = ()  # the indicators that the backtest is set against
    backtest_start: date = date(2005, 1, 1)
    market_stress: Crises | None = None  # a stricter chronology than that of its crises

    @property
    def chronologies(self) -> dict[str, Crises]:
        return {one.chronology: one for one in (self, self.market_stress) if one}

    @property
    def benchmark(self) -> str:
        return next(iter(self.benchmarks))


def is_published_index(formula: str) -> bool:
    """Say whether a formula is just an economy's benchmark, or another published stress index."""
    name = formula.strip("'")
    known = any(name in one.benchmarks for one in economies().values())
    return known or bool(_INDEX_FAMILIES.fullmatch(name))


@cache
def economies() -> dict[str, Economy]:
    """Read all the economies, by key and with the default one first."""
    paths = sorted(Path(__file__).parent.glob("*.toml"))
    found = [Economy(**tomllib.loads(path.read_text(encoding="utf-8"))) for path in paths]
    return {one.key: one for one in sorted(found, key=lambda one: one.key != DEFAULT_ECONOMY)}
