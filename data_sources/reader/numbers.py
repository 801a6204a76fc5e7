"""Reading columns of numbers, without guessing which mark is the decimal one."""

import math
import re
from collections.abc import Callable
from contextlib import suppress

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from data_sources.errors import DataError
from data_sources.reader.grid import Cell, Cells, Quote

Numbers = NDArray[np.float64]
_NO_VALUE = (
    ". .. ... .... … - -- --- – — − : x na n/a n.a. n.a #n/a #na #nv nan null none nd n.d. nc n.c."
    " missing k.a. * [x] [z] [c] (na) #value! #div/0! #ref! #num!"
)
_MISSING = {"", "NaN", "#N/A N/A"} | {
    spelling for mark in _NO_VALUE.split() for spelling in (mark, mark.upper(), mark.title())
}
_SPACING = str.maketrans(dict.fromkeys("\u00a0\u202f\u2009'\u2019", " ") | dict.fromkeys("−–", "-"))
# Only letters in use as flags match, so that "1.2 m", "3 bn" and a mistyped "1.8l" are refused.
_FLAG = re.compile(
    r"(?<=[\d:.])(?: +(?!bn)[bcdefnprsuz]{1,3}| +[BEFPR]| ?\*+| ?[(\[][a-zA-Z]{1,2}[)\]])$"
    r"|(?<=\d)[pr]$|(?<=^:) ?[a-z@]{1,3}$"
)
_SYMBOL = re.compile(r"^(-?)[$€£¥] ?| ?[%$€£¥]$")
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_SPELLINGS = {
    ".": re.compile(r"[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, ]\d{3})+)(?:\.\d*)?|\.\d+)" + _EXPONENT),
    ",": re.compile(r"[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. ]\d{3})+)(?:,\d*)?|,\d+)" + _EXPONENT),
}
_NOT_PLAIN = {mark: re.compile(rf"[^0-9eE+\-{mark}\n]") for mark in _SPELLINGS}
_NAMES = {".": "point", ",": "comma"}


def is_missing(cells: Cells) -> NDArray[np.bool_]:
    return np.fromiter(map(_MISSING.__contains__, cells.tolist()), bool, len(cells))


def _bare(cell: str) -> str:
    return _SYMBOL.sub(r"\1", _FLAG.sub("", cell.translate(_SPACING)))


def is_blank(cell: Cell) -> bool:
    """Say whether a cell marks a missing value, with or without a flag."""
    return isinstance(cell, str) and (cell in _MISSING or _FLAG.sub("", cell) in _MISSING)


def _marks(cell: str) -> list[str]:
    """Return the decimal marks with which the cell would be a number."""
    text = _bare(cell)
    return [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_SPELLINGS["."].fullmatch(cell) or _marks(cell))


def _texts(cells: Cells) -> list[str]:
    return [cell for cell in cells.tolist() if type(cell) is str]


def decimal_mark(
    columns: dict[int, Cells], comma_separated: bool, quote: Callable[[int, int], str]
) -> str:
    """Return the decimal mark of the first cell that can be read in only one way."""
    # Where commas separate the cells, the point is the decimal mark by convention.
    if comma_separated and not any("," in "".join(cells.tolist()) for cells in columns.values()):
        return "."
    doubtful = None
    for column, cells in columns.items():
        for cell in dict.fromkeys(text for text in _texts(cells) if "," in text or "." in text):
            marks = _marks(cell)
            if len(marks) == 1:
                return marks[0]
            if marks and not doubtful and ("," in cell or not comma_separated):
                doubtful = quote(int(np.argmax(cells == cell)), column)
    if doubtful:
        raise DataError(
            f"{doubtful} could have a decimal mark or a thousands separator, and no other value "
            "settles it. Set decimal to point or comma (--decimal).",
            "decimal",
        )
    return "."


def _plain_numbers(cells: Cells, mark: str) -> Numbers | None:
    """Quickly read a column of only digits, signs and decimal marks, or else return None."""
    texts = _texts(cells)
    joined = "\n".join(texts)
    if _NOT_PLAIN[mark].search(joined) or joined.count("\n") > max(len(texts) - 1, 0):
        return None
    if mark == "," and len(texts) == len(cells) > 0:
        cells = np.array(joined.replace(",", ".").split("\n"), object)
    with suppress(ValueError):
        return cells.astype(float)
    return None


def _number(cell: Cell, mark: str, notes: list[str]) -> float:
    """Read one cell, and return infinity if it is not a number."""
    if not isinstance(cell, str):
        return cell
    text = cell
    if not _SPELLINGS[mark].fullmatch(text):
        if is_blank(cell):
            return math.nan
        text = _bare(cell)
        if not _SPELLINGS[mark].fullmatch(text):
            return math.inf
        note = "Flags and symbols beside values are dropped, and the numbers kept as written."
        if len(text) < len(cell) and note not in notes:
            notes.append(note)
    grouping = "," if mark == "." else "."
    if grouping in text and (note := f"'{grouping}' separates thousands.") not in notes:
        notes.append(note)
    return float(text.replace(" ", "").replace(grouping, "").replace(",", "."))


def read_numbers(cells: Cells, mark: str, quote: Quote, notes: list[str]) -> Numbers:
    """Read a column of numbers, with NaN for a missing value."""
    numbers, present = np.full(len(cells), np.nan), ~is_missing(cells)
    found = _plain_numbers(cells[present], mark)
    if found is None:
        codes, distinct = pd.factorize(cells[present])
        found = np.array([_number(cell, mark, notes) for cell in distinct])[codes]
    numbers[present] = found
    if (wrong := np.flatnonzero(np.isinf(numbers))).size:
        problem = f"{quote(int(wrong[0]))} is not a number with a decimal {_NAMES[mark]}."
        if set(_marks(str(cells[wrong[0]]))) - {mark}:
            raise DataError(f"{problem} Correct it, or set decimal (--decimal).", "decimal")
        raise DataError(f"{problem} Correct it, or leave the cell empty.")
    return numbers
