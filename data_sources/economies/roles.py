"""The roles that stored series play in an economy."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from data_sources.series import Key, Series


@dataclass(frozen=True)
class Role:
    label: str
    hint: str  # what kind of series suits it
    release: Literal["final", "revised", "re-estimated"] = "final"
    days: int = 0  # from the end of a period until its value is usually out
    positive: bool = False  # whether its log is taken


ROLES = {
    "shares": Role("Share prices", "A broad index", positive=True),
    "long_rate": Role("Long rate", "The 10-year government yield, in percent"),
    "short_rate": Role("Short rate", "A three-month or overnight rate, in percent"),
    "safe_long_rate": Role("Safe long rate", "The foreign yield that its own is set against"),
    "exchange_rate": Role("Exchange rate", "Against the dollar, or effective", positive=True),
    "production": Role("Industrial production", "An index of volume", "revised", 45, True),
    "prices": Role("Consumer prices", "An index, and not inflation", "revised", 20, True),
    "gdp": Role("GDP", "Its volume, and not its growth", "revised", 60, True),
    "unemployment": Role("Unemployment", "The rate, in percent", "revised", 35),
    "credit": Role("Credit", "Its stock, its ratio to GDP or its gap", "revised", 170),
    "house_prices": Role("House prices", "An index", "revised", 120, True),
    "corporate_spread": Role("Corporate spread", "Over government bonds, in points"),
    "bank_shares": Role("Bank shares", "An index of their prices", positive=True),
    "benchmark": Role("Benchmark", "A published stress index to compare with", "re-estimated", 30),
}


def in_economy(economy: str, name: str) -> str:
    """Give the id of an economy's role or indicator, such as se:shares."""
    return f"{economy}:{name}"


def role_of(series_id: str) -> Role | None:
    economy, _, role = series_id.rpartition(":")
    return ROLES.get(role) if economy else None


def with_roles(
    available: Mapping[Key, Series], cast: Mapping[str, Mapping[str, str]]
) -> dict[Key, Series]:
    """Add each series again under the id of any role that it plays. `cast` is by economy.

    What is derived from these ids needs no economy's file, so any worker can work it out.
    """
    roles: dict[str, list[str]] = {}
    for economy, series in cast.items():
        # A yield is not set against itself, so one set of files can serve the safe country too.
        idle = series.get("safe_long_rate") == series.get("long_rate") and "safe_long_rate"
        for role in series.keys() - {idle}:
            roles.setdefault(series[role], []).append(in_economy(economy, role))
    return dict(available) | {
        (role, frequency): replace(one, id=role, alias_of=one.alias_of or series_id)
        for (series_id, frequency), one in available.items()
        for role in roles.get(series_id, ())
    }
