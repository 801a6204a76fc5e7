"""Reading cells as numbers, without guessing which mark is the decimal one."""

import math
import re
from collections.abc import Iterable

from data_sources.errors import DataError

_MISSING = {"", ".", "..", "...", "-", "–", "—", ":", "na", "n/a", "#n/a", "nan", "null", "nd"}
_SPACING = str.maketrans({"\u2212": "-", "\u00a0": " ", "\u202f": " ", "'": " ", "\u2019": " "})
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_SPELLINGS = {
    ".": re.compile(r"[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, ]\d{3})+)(?:\.\d*)?|\.\d+)" + _EXPONENT),
    ",": re.compile(r"[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. ]\d{3})+)(?:,\d*)?|,\d+)" + _EXPONENT),
}


def decimal_mark(cells: Iterable[tuple[int, str]], comma_separated: bool) -> str:
    """The mark of the first cell, given with its line, that can be read in only one way."""
    doubtful = None
    for line, cell in cells:
        text = cell.translate(_SPACING)
        marks = [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]
        if len(marks) == 1:
            return marks[0]
        # Where commas separate the cells, the point is the decimal mark by convention.
        if marks and not doubtful and ("," in text or ("." in text and not comma_separated)):
            doubtful = line, cell
    if doubtful:
        raise DataError(
            f"'{doubtful[1]}' on line {doubtful[0]} could have a decimal mark or a thousands "
            "separator, and no other value settles it. Save the file with commas between cells, "
            "decimal points and no thousands separators."
        )
    return "."


def read_number(cell: str, mark: str, column: str, line: int) -> float:
    """NaN for a missing value."""
    if cell.lower() in _MISSING:
        return math.nan
    text = cell.translate(_SPACING)
    if _SPELLINGS[mark].fullmatch(text):
        grouping = "," if mark == "." else "."
        value = float(text.replace(" ", "").replace(grouping, "").replace(",", "."))
        if math.isfinite(value):
            return value
    raise DataError(
        f"column {column} has '{cell[:40]}' on line {line}, which is not a number with a decimal "
        f"{'point' if mark == '.' else 'comma'}. Correct it, or leave the cell empty."
    )
