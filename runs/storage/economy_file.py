"""An added economy as its file and its document state it, and the checks on what was typed."""

import difflib
import re
import tomllib
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Self

import tomli_w

from data_sources.economies.countries import ESRB_COVERS, Country, countries
from data_sources.economies.roles import ROLES
from estimation.analysis.chronology import Chronology
from estimation.errors import InputError
from runs.storage.documents import checked_name

FEWEST_ROLES = 3
_KEY = re.compile(r"[a-z][a-z0-9_-]{0,23}")
_ANY_TIME = ("1700", "2200")
_LONGEST_QUOTED = 60


def unknown_name(what: str, name: object, known: Collection[str], remedy: str) -> InputError:
    by_case = {one.casefold(): one for one in known}
    close = difflib.get_close_matches(str(name).casefold(), by_case, n=1, cutoff=0.7)
    hint = f" Did you mean '{by_case[close[0]]}'?" if close else ""
    return InputError(f"'{str(name)[:_LONGEST_QUOTED]}' is not {what}.{hint} {remedy}")


def find_country(name: object) -> Country:
    """Find a country by its name or by either of its codes."""
    named = {
        word.casefold(): one
        for one in countries().values()
        for word in (one.code, one.iso3, one.key, one.name)
    } | {"uk": countries()["GB"], "el": countries()["GR"]}
    if found := named.get(str(name).strip().casefold()):
        return found
    remedy = f"Use one of {', '.join(countries())}, or name your own series in a file."
    names = [one.name for one in countries().values()]
    raise unknown_name("a country whose data can be fetched", name, names, remedy)


def _text(entry: Mapping[str, Any], key: str, example: str) -> str:
    if not isinstance(value := entry.get(key), str) or not value.strip():
        raise InputError(f'The economy needs a {key} in quotes, as in {key} = "{example}".')
    return value.strip()


def _series(given: object) -> dict[str, str]:
    if not isinstance(given, Mapping):
        raise InputError('Name the series by role under [series], as in shares = "SE_SHARES".')
    for role, series in given.items():
        if role not in ROLES:
            raise unknown_name("a role", role, ROLES, f"The roles are {', '.join(ROLES)}.")
        if not isinstance(series, str) or not series.strip():
            raise InputError(f"The role {role} needs the id of a stored series, in quotes.")
    if (count := len(given.keys() - {"benchmark"})) < FEWEST_ROLES:
        raise InputError(
            f"There are too few series: {count or 'none'} besides any benchmark, and an economy "
            f"needs {FEWEST_ROLES}. Add more of {', '.join(r for r in ROLES if r not in given)}."
        )
    series = {role: given[role].strip() for role in ROLES if role in given}
    first: dict[str, str] = {}
    for role, series_id in series.items():
        if role != "safe_long_rate" and (other := first.setdefault(series_id, role)) != role:
            raise InputError(f"{series_id} is given as both {other} and {role}. Give it one role.")
    return series


def _spells(entry: Mapping[str, Any], key: str, span: Any) -> list[dict[str, str]]:
    """Check crises or recessions as a chronology does, and write their dates out."""
    rows = entry.get(key) or []
    if not isinstance(rows, list) or not all(
        isinstance(row, Mapping) and row.keys() <= {"name", "start", "end"} for row in rows
    ):
        raise InputError(f"Write each of the {key} under [[{key}]], with a name, start and end.")
    if key == "recessions":
        rows = [{"name": f"Recession {i}", **row} for i, row in enumerate(rows, start=1)]
    episodes = Chronology.parse(span[0], span[1], rows).episodes if rows else ()
    return [{name: str(value) for name, value in asdict(one).items()} for one in episodes]


@dataclass(frozen=True)
class EconomyFile:
    key: str
    name: str
    series: dict[str, str]
    country: str = ""  # whose series a refresh fetches, and whose crisis dates are the default
    covers: list[str] = field(default_factory=list)  # the span that the crises were chosen from
    crises: list[dict[str, str]] = field(default_factory=list)
    recessions: list[dict[str, str]] = field(default_factory=list)

    @classmethod
    def parse(cls, entry: Mapping[str, Any]) -> Self:
        known = [one.name for one in fields(cls)]
        for name in entry.keys() - known:
            remedy = f"It has {', '.join(known)}."
            if name in ROLES:
                remedy = "Put it under [series]."
            raise unknown_name("a part of an economy's file", name, known, remedy)
        if not _KEY.fullmatch(key := _text(entry, "key", "se").lower()):
            raise InputError(
                f"The key '{key[:_LONGEST_QUOTED]}' will not do in an address. Use up to 24 "
                "letters, digits, hyphens and underscores, starting with a letter."
            )
        name = checked_name(_text(entry, "name", "Sweden"), "economy")
        if any(unicodedata.category(c) in ("Cc", "Cs", "Cn") for c in name):
            raise InputError("The economy's name has a character that cannot be shown. Retype it.")
        covers = entry.get("covers") or []
        if not isinstance(covers, list) or len(covers) not in (0, 2):
            raise InputError('Write covers as two dates, as in covers = ["1995-01", "2019-12"].')
        return cls(
            key,
            name,
            _series(entry.get("series")),
            find_country(entry["country"]).code if entry.get("country") else "",
            [str(day) for day in covers],
            _spells(entry, "crises", covers or _ANY_TIME),
            _spells(entry, "recessions", _ANY_TIME),
        )

    @classmethod
    def read(cls, content: bytes, source: str) -> Self:
        try:
            encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
            return cls.parse(tomllib.loads(content.decode(encoding)))
        except UnicodeDecodeError:
            raise InputError(
                f"{source} is not in UTF-8. Save it again with that encoding."
            ) from None
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(f"{source} is not valid TOML: {error}. Correct it there.") from None
        except InputError as error:
            raise InputError(f"{source}: {error}") from None

    @property
    def document(self) -> dict[str, Any]:
        return {key: value for key, value in asdict(self).items() if value}

    @property
    def toml(self) -> str:
        return tomli_w.dumps(self.document)

    @property
    def published_crises(self) -> tuple[tuple[str, str], list[dict[str, str]]]:
        """Give the ESRB's span, and its crises in the economy's country."""
        spans = countries()[self.country].crises if self.country else ()
        return ESRB_COVERS, [
            {"name": f"Systemic crisis from {start[:4]}", "start": start, "end": end}
            for start, end in spans
        ]
