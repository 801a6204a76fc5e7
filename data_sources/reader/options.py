"""What a caller may tell the reader, and what it gets back."""

from dataclasses import dataclass
from typing import Literal

from data_sources.series import Series


@dataclass(frozen=True)
class ReadOptions:
    dates: Literal["auto", "day-first", "month-first"] = "auto"
    decimal: Literal["auto", "point", "comma"] = "auto"
    duplicates: Literal["refuse", "first", "last"] = "refuse"
    encoding: str = ""  # If it is empty, the encoding is detected.
    sheet: str = ""  # If it is empty, every sheet that holds series is read.


@dataclass(frozen=True, eq=False)
class Understood:
    series: list[Series]
    notes: list[str]  # These sentences tell the user what was assumed or left out.
