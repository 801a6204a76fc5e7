"""The countries that can be picked by name."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

EURO_AREA = "EA"
# The ESRB's database starts in 1970. The span stops short of the pandemic, which it does not judge.
ESRB_COVERS = ("1970-01", "2019-12")


@dataclass(frozen=True)
class Country:
    code: str
    name: str
    iso3: str
    currency: str = ""
    oecd: bool = False
    safe: str = ""
    crises: tuple[tuple[str, str], ...] = ()

    @property
    def key(self) -> str:
        """The usual key of its economy."""
        return "euro" if self.code == EURO_AREA else self.code.lower()

    @property
    def in_eu(self) -> bool:
        return bool(self.currency)


@cache
def countries() -> dict[str, Country]:
    entries = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {code: Country(code, **entry) for code, entry in entries.items()}
