"""Settings, declared once. Controls, `--set`, validation and the reference derive from them."""

import difflib
import re
from calendar import monthrange
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic.fields import FieldInfo

from estimation.errors import InputError

Group = Literal["Sample", "Variables", "Model", "Priors", "Sampler", "Fitting", "Bootstrap", "View"]
Kind = Literal["number", "integer", "switch", "choice", "date", "variable", "variables"]

_PERIOD = re.compile(r"(\d{4})(?:[-/M ](\d{1,2})(?:[-/](\d{1,2}))?|-?Q([1-4]))?", re.IGNORECASE)
_QUOTED = re.compile(r"""(?:^|(?<=[,(])) ?("[^"]*"|'[^']*')(?= ?(?:[,)]|$))""")


def parse_date(value: object, *, last: bool) -> object:
    """A year, quarter or month stands for its first day, or its last."""
    if isinstance(value, datetime):
        return value.date()
    if value is None or isinstance(value, date):
        return value
    if match := _PERIOD.fullmatch(str(value).strip()):
        year, month, day, quarter = (int(part) if part else None for part in match.groups())
        if month is None:
            month = 3 * quarter - (0 if last else 2) if quarter else (12 if last else 1)
        if year and 1700 <= year <= 2200:
            try:
                edge = monthrange(year, month)[1] if last else 1
                return date(year, month, edge if day is None else day)
            except ValueError:
                pass
    raise ValueError("must be a date such as 2008-09")


def _split_names(text: str) -> list[str]:
    """Split at the commas that are outside quotes and matching brackets."""
    masked = _QUOTED.sub(lambda found: "_" * len(found[0]), text)
    opened, commas = list[int](), list[int]()
    for place, letter in enumerate(masked):
        if letter == ",":
            commas.append(place)
        elif letter == "(":
            opened.append(len(commas))
        elif letter == ")" and opened:
            del commas[opened.pop() :]
    return [text[start + 1 : end] for start, end in pairwise([-1, *commas, len(text)])]


def _parse_names(value: object) -> object:
    if isinstance(value, str):
        listed = value.strip().startswith("[")
        names = _split_names(value.strip("[] ") if listed else value)
        value = [name.strip(" '\"") for name in names if name.strip()]
    if isinstance(value, list | tuple) and len(set(map(str, value))) < len(value):
        raise ValueError("must name each series once")
    return value


FirstDate = Annotated[date | None, BeforeValidator(lambda value: parse_date(value, last=False))]
LastDate = Annotated[date | None, BeforeValidator(lambda value: parse_date(value, last=True))]
Names = Annotated[tuple[str, ...], BeforeValidator(_parse_names)]


@dataclass(frozen=True)
class Setting:
    """This is what a control or a reference table needs to know about one field."""

    key: str
    label: str
    help: str
    group: Group
    kind: Kind
    symbol: str
    bounds: tuple[float, float] | None  # of the value, or of a list's length
    choices: Mapping[str, str]  # value to label
    when_empty: str  # what leaving it empty means; blank if it is required

    @property
    def requirement(self) -> str:
        if self.bounds:
            span = f"from {self.bounds[0]:,.10g} to {self.bounds[1]:,.10g}"
            if self.kind == "variables":
                return f"must name {span} series"
            return f"must be a {'whole ' if self.kind == 'integer' else ''}number {span}"
        if self.choices:
            return "must be " + " or ".join(self.choices)
        return "must be true or false" if self.kind == "switch" else "must be a name"


def setting(
    default: object,
    label: str,
    group: Group,
    help: str,
    *,
    symbol: str = "",
    bounds: tuple[float, float] | None = None,
    choices: Mapping[str, str] | None = None,
    when_empty: str = "",
) -> Any:
    limits: dict[str, Any] = {}
    if bounds:
        names = ("min_length", "max_length") if isinstance(default, tuple) else ("ge", "le")
        limits = dict(zip(names, bounds, strict=True))
    about: Any = {
        "group": group,
        "symbol": symbol,
        "bounds": bounds,
        "choices": dict(choices or {}),
        "when_empty": when_empty,
    }
    return Field(default, title=label, description=help, json_schema_extra=about, **limits)


def prior(default: object, label: str, help: str, **details: Any) -> Any:
    return setting(default, label, "Priors", help, **details)


def redefault(
    parent: type[BaseModel], key: str, default: object, bounds: tuple[float, float] | None = None
) -> Any:
    """Give an inherited setting another default, and perhaps other bounds."""
    field = parent.model_fields[key]
    about: Any = field.json_schema_extra
    about = about | {"bounds": bounds or about["bounds"], "help": field.description}
    return setting(default, field.title or key, **about)


def _describe(key: str, field: FieldInfo) -> Setting:
    about: Any = field.json_schema_extra
    kinds: dict[object, Kind] = {
        bool: "switch",
        int: "integer",
        float: "number",
        date: "date",
        tuple: "variables",
        str: "variable",
    }
    types = (field.annotation, get_origin(field.annotation), *get_args(field.annotation))
    kind = "choice" if about["choices"] else next(kinds[one] for one in types if one in kinds)
    return Setting(key, field.title or key, field.description or "", kind=kind, **about)


class Settings(BaseModel):
    """A group of settings is frozen, and reports its faults in plain words."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, validate_default=True
    )

    regrouped: ClassVar[Mapping[str, Group]] = {}  # inherited settings that belong elsewhere

    @classmethod
    @cache
    def settings(cls) -> dict[str, Setting]:
        described = {key: _describe(key, field) for key, field in cls.model_fields.items()}
        moved = {key: replace(described.pop(key), group=to) for key, to in cls.regrouped.items()}
        return described | moved

    @classmethod
    def parse(cls, values: Mapping[str, object]) -> Self:
        """Check values, which may be text as typed. Raises InputError for the first fault."""
        settings = cls.settings()
        for key, value in values.items():
            if key not in settings:
                close = difflib.get_close_matches(key, settings, n=1)
                hint = f"Did you mean '{close[0]}'?" if close else f"Use: {', '.join(settings)}."
                raise InputError(f"There is no setting '{key}'. {hint}")
            if isinstance(value, bool) and settings[key].kind in ("number", "integer"):
                raise InputError(f"{settings[key].label} {settings[key].requirement}.", key)
        values = {key: None if value == "" else value for key, value in values.items()}
        try:
            spec = cls.model_validate(values)
        except ValidationError as error:
            fault = error.errors()[0]
            about = settings[str(fault["loc"][0])]
            own_words = fault["type"] == "value_error"
            requirement = str(fault["ctx"]["error"]) if own_words else about.requirement
            given = values.get(about.key)
            ending = f", not {str(given)[:40]}" if isinstance(given, str | int | float) else ""
            raise InputError(f"{about.label} {requirement}{ending}.", about.key) from None
        spec.check()
        return spec

    def check(self) -> None:
        """Raise InputError if a rule that involves several settings is broken."""
