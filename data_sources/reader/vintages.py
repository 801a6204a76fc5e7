"""Recognise vintages: FRED-MD's files named by month, and tables with a column a vintage."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

import pandas as pd

from data_sources.errors import DataError
from data_sources.series import Series

Dated = tuple[date | None, Series]  # the day of a vintage, or None for current data

_MONTH = re.compile(r"(?<!\d)((?:19|20)\d\d)[-_ ]?m?(1[0-2]|0?[1-9])(?!\d)", re.IGNORECASE)
_COLUMN = re.compile(r"([A-Z][A-Z0-9]*?)(\d\d)(?:M(1[0-2]|0?[1-9])|Q([1-4]))", re.IGNORECASE)
# The Philadelphia Fed's names for the series that FRED calls otherwise.
_FRED_IDS = {
    "ROUTPUT": "GDPC1",
    "NOUTPUT": "GDP",
    "RCON": "PCECC96",
    "IPT": "INDPRO",
    "EMPLOY": "PAYEMS",
    "RUC": "UNRATE",
    "CPI": "CPIAUCSL",
    "PCPI": "CPIAUCSL",
    "HSTARTS": "HOUST",
    "M1": "M1SL",
    "M2": "M2SL",
}


def _month_end(year: int, month: int) -> date:
    """A vintage is named by the month in which it came out, so it is known by that month's end."""
    return pd.Period(year=year, month=month, freq="M").end_time.date()


def named_month(name: str) -> date | None:
    found = _MONTH.search(name) if name.lower().endswith(".csv") else None
    return _month_end(int(found[1]), int(found[2])) if found else None


def _is_fred_md(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return b"sasdate" in file.read(16).lower()
    return False


def vintage_files(files: list[Path]) -> dict[Path, date]:
    """Find FRED-MD or FRED-QD files of several months. One month's alone is current data."""
    dated = {file: day for file in files if (day := named_month(file.name)) and _is_fred_md(file)}
    quarterly = {file: "qd" in file.name.lower() for file in dated}
    months = Counter(kind for kind, _ in {(quarterly[file], day) for file, day in dated.items()})
    return {file: day for file, day in dated.items() if months[quarterly[file]] > 1}


def checked(day: date, series: Series) -> Dated:
    """Refuse a vintage that knows what came after it, since a backtest would then know it too."""
    if day.replace(day=1) > date.today() or series.last_date.date() > day:
        raise DataError(
            f"Cannot read {series.source}: {series.id} has data to {series.last_date:%B %Y}, so "
            f"it cannot be the vintage of {day:%B %Y}. Correct its name, or take it out."
        )
    return min(day, date.today()), series


def column_vintages(found: list[Series]) -> list[Dated]:
    """Read columns such as IPT08M10 and ROUTPUT08Q4. The list is empty for any other table."""
    names = [match for series in found if (match := _COLUMN.fullmatch(series.id))]
    if len(names) < max(2, len(found)) or len({name[1] for name in names}) > 1:
        return []
    dated = []
    for series, (stem, year, month, quarter) in zip(
        found, (n.groups() for n in names), strict=True
    ):
        # The century is the one that puts the vintage nearest to its last value.
        full_year = series.last_date.year + (int(year) - series.last_date.year + 50) % 100 - 50
        day = _month_end(full_year, int(month) if month else 3 * int(quarter) - 1)
        dated.append((day, replace(series, id=_FRED_IDS.get(stem.upper(), stem), name="")))
    # Forecasts are named like this too, and they reach beyond their dates.
    if any(series.last_date.date() > day or day > date.today() for day, series in dated[:-1]):
        return []
    return [checked(*one) for one in dated]
