"""What a caller may tell the reader, and what it gets back."""

from dataclasses import dataclass
from typing import Literal

from data_sources.series import Series


@dataclass(frozen=True)
class ReadOptions:
    dates: Literal["auto", "day-first", "month-first"] = "auto"
    decimal: Literal["auto", "point", "comma"] = "auto"
    duplicates: Literal["refuse", "first", "last"] = "refuse"
    encoding: str = ""  # empty: detect
    sheet: str = ""  # empty: every sheet that holds series


@dataclass(frozen=True, eq=False)
class Understood:
    series: list[Series]
    notes: list[str]  # plain sentences for a preview
