"""Guessing from their headings which series play which roles. The analyst then checks."""

import re
import unicodedata
from collections.abc import Sequence

from data_sources.frequency import Frequency
from data_sources.series import Series

# The more particular come first, since a series takes the first role that fits it.
_WORDS = {
    "benchmark": r"ciss|clifs|stress|fsi\b|benchmark",
    "bank_shares": r"bank.*(share|equit|stock)",
    "house_prices": r"hous|property|residential",
    "corporate_spread": r"corporate|credit spread",
    "safe_long_rate": r"safe|\bbund\b",
    "shares": r"share|shprice|equit|stock",
    "long_rate": r"long|ltint|10 ?y|ten year|yield",
    "short_rate": r"short|stint|3 ?m|three month|policy rate|overnight|ibor|bill",
    "exchange_rate": r"exchange|\bfx\b|\busd\b|dollar|\bn?eer\b|currency",
    "production": r"production|industr|\bip\b",
    "gdp": r"gdp",
    "unemployment": r"unemp|jobless",
    "credit": r"credit|loans",
    "prices": r"cpi|hicp|price",
}


def _plain(text: str) -> str:
    """Leave only words, without their capitals or accents."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", " ", "".join(letters)).casefold().strip()


def _words(series: Series) -> str:
    return _plain(f"{series.id} {series.name}")


def _role(text: str) -> str | None:
    return next((role for role, words in _WORDS.items() if re.search(words, text)), None)


def guess_roles(series: Sequence[Series], names: Sequence[str]) -> dict[str, str]:
    """Where several series fit a role, take the one that bears one of the economy's `names`."""
    own = "|".join(filter(None, map(_plain, names)))
    fitting: dict[str, list[Series]] = {}
    for one in (one for one in series if one.frequency is not Frequency.ANNUAL):
        if role := _role(_words(one)) or _role(_plain(one.source)):
            fitting.setdefault(role, []).append(one)
    found = {}
    for role, candidates in fitting.items():
        if len({one.id for one in candidates}) > 1:
            candidates = [
                one for one in candidates if own and re.search(rf"\b({own})\b", _words(one))
            ]
        finest = max((one.frequency.per_year for one in candidates), default=0)
        if len(ids := {one.id for one in candidates if one.frequency.per_year == finest}) == 1:
            found[role] = ids.pop()
    # Of two long rates, the one that is not its own is the one that it is set against.
    others = {one.id for one in fitting.get("long_rate", ())} - {found.get("long_rate")}
    if len(others) == 1 and "long_rate" in found:
        found.setdefault("safe_long_rate", others.pop())
    return found
