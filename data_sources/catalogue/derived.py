"""The catalogue's entries for an added economy, which are derived from the roles that it fills."""

import re
import tomllib
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import Any

from data_sources.economies.roles import ROLES, in_economy

FILE = Path(__file__).with_suffix(".toml")
COMPOSITE = "financial_stress"
_ROLE = re.compile(rf"\b({'|'.join(ROLES)})\b")


@cache
def templates() -> dict[str, dict[str, Any]]:
    return tomllib.loads(FILE.read_text(encoding="utf-8"))


def stress_indicators() -> list[str]:
    return [name for name, entry in templates().items() if entry.get("in_composite")]


def _composite(roles: Collection[str]) -> dict[str, Any]:
    formulas = [templates()[name]["sources"][0]["formula"] for name in stress_indicators()]
    parts = [one for one in formulas if set(_ROLE.findall(one)) <= set(roles)] or formulas[:1]
    return {
        "name": "Composite of market stress",
        "unit": "standard deviations",
        "category": "Markets",
        "stress_sign": 1,
        "sources": [{"formula": f"composite({', '.join(parts)})"}],
    }


def derived_entries(economy: str, roles: Collection[str]) -> dict[str, dict[str, Any]]:
    """Give the entries by key. The composite is made of the `roles` that have monthly data."""
    entries = {}
    for name, entry in (templates() | {COMPOSITE: _composite(roles)}).items():
        sources = [
            one
            | {
                "formula": _ROLE.sub(
                    lambda role: repr(in_economy(economy, role[0])), one["formula"]
                )
            }
            for one in entry["sources"]
        ]
        own = {key: value for key, value in entry.items() if key != "in_composite"}
        entries[in_economy(economy, name)] = own | {"sources": sources, "region": economy}
    return entries
