"""Indicators: named quantities worked out from stored series, with stand-ins for missing ones."""

import math
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, lru_cache
from itertools import product
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from pydantic import BaseModel, ConfigDict

from data_sources.catalogue import derived, publication
from data_sources.catalogue.expressions import (
    CHOW_LIN,
    SEASONAL,
    TRANSFORMATIONS,
    Expression,
    parse_variable,
)
from data_sources.catalogue.formulas import (
    Available,
    MissingSeriesError,
    Rejected,
    absent_series,
    evaluate,
)
from data_sources.economies import DEFAULT_ECONOMY, built_in_economies
from data_sources.economies.roles import ROLES, in_economy, role_of
from data_sources.errors import DataError
from data_sources.frequency import Frequency
from data_sources.series import Series

# The pandemic distorted the data of these categories, but not prices in financial markets.
MACRO_CATEGORIES = ("Macroeconomy", "Activity", "Labour", "Prices", "Loans and money")
OWN_INDEX = "weekly_index"  # the id under which models read the product's own weekly index
OWN_INDEX_NAME = "Stressboard's weekly index"
OTHER_CATEGORY = "Stored series"
# Each of FRED-MD's and FRED-QD's codes says whether to take logs and how often to difference.
# Code 7 is for reserves, which can be negative.
_TRANSFORM_CODES: dict[int | None, tuple[bool, int]] = {
    2: (False, 1),
    3: (False, 2),
    4: (True, 0),
    5: (True, 1),
    6: (True, 2),
    7: (False, 1),
}
_MOST_SOURCES = 32
_ABOUT_AS_RECENT = pd.Timedelta(days=185)
_ABOUT_AS_LONG = pd.Timedelta(days=4 * 365)


class Source(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    formula: str
    # A formula that is only a proxy for the indicator gives the proxy's name here.
    stand_in: str = ""
    unit: str = ""  # the stand-in's unit, where it differs from the indicator's


class Indicator(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    key: str
    name: str
    unit: str
    category: str
    sources: tuple[Source, ...]
    stress_sign: Literal[-1, 0, 1] = 0  # +1 if it rises under stress, -1 if it falls, 0 if unclear
    summed: bool = False  # a change over its period, and not a level during it
    logged: bool = False  # a positive level that a VAR takes in logs; formulas give the level
    differences: int = 0  # how often a factor model differences it, after any log
    region: str = DEFAULT_ECONOMY  # the key of the economy that it measures
    transformation: str = ""  # the outermost of those that the key names
    entries: tuple[str, ...] = ()  # the keys of the catalogue's entries that it is made from


@dataclass(frozen=True, eq=False)
class Quantity:
    """An indicator's values, and where they came from."""

    indicator: Indicator
    source: Source
    frequency: Frequency
    values: pd.Series
    series: list[Series]
    bridged: tuple[pd.Timestamp, ...] = ()  # the dates whose values rest on interpolated levels
    rejected: tuple[Rejected, ...] = ()

    @property
    def name(self) -> str:
        return self.source.stand_in or self.indicator.name

    @property
    def unit(self) -> str:
        return self.source.unit or self.indicator.unit

    @property
    def catalogued(self) -> bool:
        return self.indicator.entries == (self.indicator.key,)

    @property
    def year_on_year(self) -> bool:
        return "annual_growth(" in self.source.formula


class UnavailableError(DataError):
    """The indicator is known, but no source of it is stored finely enough."""

    def __init__(
        self, indicator: Indicator, missing: str, needed: Frequency, found: Frequency | None
    ) -> None:
        super().__init__(
            f"{indicator.name} needs the series {missing}, {needed} or finer, which is "
            f"{f'stored only as {found}' if found else 'not stored'}. Add it with `stressboard "
            "data import FILE`."
        )
        self.indicator, self.missing, self.needed, self.found = indicator, missing, needed, found


def stored_frequency(series_id: str, available: Available) -> Frequency | None:
    """Give the finest frequency at which a series is stored."""
    return next((one for one in Frequency if (series_id, one) in available), None)


@cache
def catalogue() -> dict[str, Indicator]:
    entries: dict[str, Any] = {}
    for path in sorted(
        set(Path(__file__).parent.glob("*.toml")) - {publication.FILE, derived.FILE}
    ):
        entries |= tomllib.loads(path.read_text(encoding="utf-8"))
    return {key: Indicator(key=key, entries=(key,), **entry) for key, entry in entries.items()}


@lru_cache(maxsize=256)
def _derived(economy: str, roles: tuple[str, ...]) -> dict[str, Indicator]:
    entries = derived.derived_entries(economy, roles)
    return {key: Indicator(key=key, entries=(key,), **entry) for key, entry in entries.items()}


def derived_indicators(economy: str, available: Available) -> dict[str, Indicator]:
    """Give an added economy's indicators by key, or none if no series plays a role in it."""
    found = {role: stored_frequency(in_economy(economy, role), available) for role in ROLES}
    monthly = tuple(role for role in ROLES if found[role] in Frequency.MONTHLY.or_finer())
    return _derived(economy, monthly) if any(found.values()) else {}


def named_indicators(available: Available) -> dict[str, Indicator]:
    """Give the catalogue, and the indicators of every added economy."""
    added = {series.rpartition(":")[0] for series, _ in available if role_of(series)}
    return catalogue() | {
        key: one for name in added for key, one in derived_indicators(name, available).items()
    }


def _transformed(key: str, kind: str, parts: Sequence[Indicator]) -> Indicator:
    """Transform an indicator. The model takes any log, so it can report a value that has none."""
    entries = tuple(entry for part in parts for entry in part.entries)
    plain = parts[0].model_copy(update={"key": key, "transformation": kind, "entries": entries})
    if kind in ("log", "level"):
        return plain.model_copy(update={"logged": kind == "log", "differences": int(kind == "log")})
    changes: dict[str, Any] = {}
    if kind in TRANSFORMATIONS:
        suffix, unit = TRANSFORMATIONS[kind]
        changes = {"unit": unit or plain.unit, "summed": kind != "annual_growth"}
        changes |= {"logged": False, "differences": 0}
    else:
        suffix, unit = "seasonally adjusted" if kind == SEASONAL else "interpolated", ""

    def combined(sources: Sequence[Source]) -> Source:
        stand_in = sources[0].stand_in and f"{sources[0].stand_in}, {suffix}"
        formula = f"{kind}({', '.join(one.formula for one in sources)})"
        return Source(formula=formula, stand_in=stand_in, unit="" if unit else sources[0].unit)

    # A stand-in for a monthly indicator would guide the interpolation without being named.
    guides = [[one for one in part.sources if not one.stand_in] for part in parts[1:]]
    choices = [plain.sources, *guides]
    if not 0 < math.prod(map(len, choices)) <= _MOST_SOURCES:
        raise DataError(f"'{key}' can be worked out in too many ways. Name stored series in it.")
    sources = tuple(map(combined, product(*choices)))
    return plain.model_copy(
        update=changes | {"name": f"{plain.name}, {suffix}", "sources": sources}
    )


@cache
def _by_sole_series() -> dict[str, Indicator]:
    """Map a series' id to the indicator that consists of just that series, untransformed."""
    found = {
        source.formula.strip("'"): indicator
        for indicator in catalogue().values()
        for source in indicator.sources
        if not source.stand_in
    }
    return found | {OWN_INDEX: found[built_in_economies()[DEFAULT_ECONOMY].benchmark]}


def _stored_indicator(key: str, series: Series) -> Indicator:
    """Describe a stored series, with the catalogue's unit, category and direction if known."""
    logged, differences = _TRANSFORM_CODES.get(series.transform_code, (False, 0))
    known = _by_sole_series().get(key) or Indicator(
        key=key, name="", unit="", category=OTHER_CATEGORY, sources=()
    )
    own = {"key": key, "name": series.name or key, "sources": (Source(formula=repr(key)),)}
    return known.model_copy(
        update=own | {"logged": logged, "differences": differences, "entries": ()}
    )


def _indicator(
    written: Expression, stored: dict[str, Series], named: dict[str, Indicator]
) -> Indicator:
    key, kind, arguments = written.text, written.kind, written.arguments
    if not kind:
        own = key in stored and (written.quoted or key not in named)
        return _stored_indicator(key, stored[key]) if own else named[key]
    if logged := next((one for one in arguments if one.kind == "log"), None):
        inner = logged.arguments[0].text
        remedy = f"For its change, write growth({inner})"
        if kind not in TRANSFORMATIONS:
            remedy = f"Take the log last, as in log({kind}(…))"
        raise DataError(f"'{key}' transforms a log. {remedy}.")
    if kind == CHOW_LIN and len(arguments) < 2:
        raise DataError(
            f"'{key}' lacks a monthly series to guide the interpolation. Write "
            f"chow_lin({arguments[0].text}, MONTHLY), with the id of a related series for MONTHLY."
        )
    return _transformed(key, kind, [_indicator(one, stored, named) for one in arguments])


def find_indicator(key: str, available: Available) -> Indicator:
    """Look up a catalogue entry, a stored series, or a transformation such as `log(GDP)`."""
    if key in catalogue():
        return catalogue()[key]
    if found := derived_indicators(key.rpartition(":")[0], available).get(key):
        return found
    stored = {series.id: series for series in available.values()}
    if key in stored:
        return _stored_indicator(key, stored[key])
    named = named_indicators(available)
    found = _indicator(parse_variable(key, named.keys() | stored.keys()), stored, named)
    return found.model_copy(update={"key": key})


def missing_series(key: str, frequency: Frequency, available: Available) -> list[str]:
    """List the series that the most complete source lacks, which is none if any is usable."""
    sources = find_indicator(key, available).sources
    absent = [list(absent_series(one.formula, frequency, available)) for one in sources]
    return min(absent, key=len)


def series_behind(key: str, available: Available) -> set[str]:
    """Name every series that any of an indicator's sources reads."""
    sources = find_indicator(key, available).sources
    return {name for one in sources for name in absent_series(one.formula, Frequency.MONTHLY, {})}


def _contenders(
    quantities: list[Quantity], first: date | None, last: date | None
) -> list[Quantity]:
    """Keep the sources that have data in the sample and end about as late as any.

    Stand-ins count only if no other source has data. If none has any, the first is kept.
    """
    sample = slice(first and pd.Timestamp(first), last and pd.Timestamp(last))
    ends = {one: values.index[-1] for one in quantities if len(values := one.values.loc[sample])}
    real = {one: end for one, end in ends.items() if not one.source.stand_in} or ends
    recent = [one for one, end in real.items() if max(real.values()) - end <= _ABOUT_AS_RECENT]
    return recent or quantities[:1]


def _quantities(
    indicator: Indicator, frequencies: Sequence[Frequency], available: Available
) -> list[Quantity]:
    """Evaluate each source whose series are all stored, at the first frequency they allow."""
    quantities, missing = [], []
    for source in indicator.sources:
        for frequency in frequencies:
            rejected: list[Rejected] = []
            try:
                found = evaluate(source.formula, frequency, available, rejected=rejected)
            except MissingSeriesError as error:
                missing.append(error.args)
            else:
                quantities.append(
                    Quantity(indicator, source, frequency, *found, rejected=(*rejected,))
                )
                break
    if not quantities:
        series, needed = missing[len(frequencies) - 1]
        raise UnavailableError(indicator, series, needed, stored_frequency(series, available))
    return quantities


def read_indicator(
    key: str, frequency: Frequency, available: Available, dates: pd.DatetimeIndex | None = None
) -> Quantity:
    """Read an indicator from the first of its sources that has recent data within `dates`."""
    first, last = (None, None) if dates is None else (dates[0], dates[-1])
    quantities = _quantities(find_indicator(key, available), [frequency], available)
    return _contenders(quantities, first, last)[0]


def read_stand_ins(key: str, frequency: Frequency, available: Available) -> list[Quantity]:
    """Read each of an indicator's stand-ins that is stored, in the catalogue's order."""
    quantities = _quantities(find_indicator(key, available), [frequency], available)
    return [one for one in quantities if one.source.stand_in and len(one.values)]


def read_finest(key: str, available: Available, first: date | None, last: date | None) -> Quantity:
    """Read an indicator weekly if a long and recent source allows, else monthly or quarterly.

    Stand-ins are never used, since in a broad panel they would count another indicator twice.
    """
    indicator = find_indicator(key, available)
    real = tuple(source for source in indicator.sources if not source.stand_in)
    frequencies = [Frequency.WEEKLY, Frequency.MONTHLY, Frequency.QUARTERLY]
    quantities = _quantities(indicator.model_copy(update={"sources": real}), frequencies, available)
    contenders = _contenders(quantities, first, last)
    if len(contenders) > 1:
        starts = {
            one: max(one.values.index[0], pd.Timestamp(first or date.min)) for one in contenders
        }
        contenders = [one for one in starts if starts[one] - min(starts.values()) <= _ABOUT_AS_LONG]
    return min(contenders, key=lambda one: frequencies.index(one.frequency))
