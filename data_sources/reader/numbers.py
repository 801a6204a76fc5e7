"""Reading columns of numbers, without guessing which mark is the decimal one."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from itertools import compress

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from data_sources.errors import DataError
from data_sources.reader.grid import Cell, Cells, Quote, as_text
from data_sources.reader.notation import (
    MISSING,
    SPELLINGS,
    decimal_marks,
    is_blank,
    is_remark,
    take_apart,
)

Numbers = NDArray[np.float64]
_NOT_PLAIN = {mark: re.compile(rf"[^0-9eE+\-{mark}\n]") for mark in SPELLINGS}
_NAMES = {".": "point", ",": "comma"}
_NOTES = {
    "flagged": "Flags and symbols beside values are dropped, and the numbers kept as written.",
    "negated": "Numbers in brackets, or with a minus after them, are read as negative.",
    "scaled": "Suffixes such as k, M and bn are multiplied out, so that 1.5M is 1500000.",
    ",": "',' separates thousands.",
    ".": "'.' separates thousands.",
}


def is_missing(cells: Cells) -> NDArray[np.bool_]:
    return np.fromiter(map(MISSING.__contains__, cells.tolist()), bool, len(cells))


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
            marks = decimal_marks(cell)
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


def _number(cell: Cell, mark: str, met: dict[str, list[str]]) -> float:
    """Read one cell, or return infinity. `met` collects the cells of each unusual kind."""
    if not isinstance(cell, str):
        return cell
    text, sign, exponent = cell, 1, ""
    if not SPELLINGS[mark].fullmatch(text):
        if is_blank(cell):
            return math.nan
        if is_remark(cell):
            met["remark"].append(cell)
            return math.nan
        text, negated, power, flagged = take_apart(cell)
        if not SPELLINGS[mark].fullmatch(text):
            return math.inf
        sign, exponent = -1 if negated else 1, f"e{power}" if power else ""
        for kind in compress(("flagged", "negated", "scaled"), (flagged, negated, power)):
            met[kind].append(cell)
    grouping = "," if mark == "." else "."
    if grouping in text:
        met[grouping].append(cell)
    return sign * float(text.replace(" ", "").replace(grouping, "").replace(",", ".") + exponent)


def _doubt_of_brackets(read: dict[Cell, float], negated: list[str]) -> tuple[str, str] | None:
    """Publishers also put uncertain values in brackets, and the numbers of footnotes."""
    if not (bracketed := [cell for cell in negated if "(" in cell]):
        return None
    others = read.keys() - set(negated)
    if any(read[cell] < 0 for cell in others):
        return bracketed[0], "may be negative or only uncertain, since other values have a minus"
    if all(re.fullmatch(r"\(\d\)", cell) for cell in bracketed) and len(others) > 3:
        decimals = [re.search(r"[.,]\d\d?$", as_text(cell)) for cell in others]
        if all(decimals) and all(isinstance(cell, str) for cell in others):
            return bracketed[0], "may be negative or a footnote, since other values have decimals"
    return None


def _doubt_of_suffixes(
    read: dict[Cell, float], met: dict[str, list[str]]
) -> tuple[str, str] | None:
    """Publishers also use B, K and M as flags."""
    if not (scaled := met["scaled"]):
        return None
    if flagged := [cell for cell in met["flagged"] if cell.endswith((" B", " b"))]:
        return flagged[0], "may be in billions or have a flag"
    plain = [abs(read[cell]) for cell in read.keys() - set(scaled)]
    if len(plain) > 2 * len(scaled):
        low, high = min(plain), max(plain)
        for cell in scaled:
            size = abs(read[cell])
            if size > 100 * high and low / 2 <= size / 10 ** take_apart(cell).power <= 2 * high:
                return cell, "may have a suffix or a flag, since it fits the other values without"
    return None


def _spelled_numbers(
    cells: Cells, mark: str, quote: Callable[[Cell], str], notes: list[str]
) -> Numbers:
    codes, distinct = pd.factorize(cells)
    met = defaultdict[str, list[str]](list)
    found = [_number(cell, mark, met) for cell in distinct]
    notes += [note for kind, note in _NOTES.items() if met[kind] and note not in notes]
    if remarks := met["remark"]:
        more = f", as are {len(remarks) - 1:,} other remarks" if len(remarks) > 1 else ""
        notes.append(f"The remark {quote(remarks[0])} is read as no value{more}.")
    if met["negated"] or met["scaled"]:
        read = {cell: x for cell, x in zip(distinct, found, strict=True) if math.isfinite(x)}
        if math.inf not in map(abs, found) and (
            doubt := _doubt_of_brackets(read, met["negated"]) or _doubt_of_suffixes(read, met)
        ):
            raise DataError(f"{quote(doubt[0])} {doubt[1]}. Write it as a plain number.")
    return np.array(found)[codes]


def read_numbers(cells: Cells, mark: str, quote: Quote, notes: list[str]) -> Numbers:
    """Read a column of numbers, with NaN for a missing value."""

    def quote_cell(cell: Cell) -> str:
        return quote(cells.tolist().index(cell))

    numbers, present = np.full(len(cells), np.nan), ~is_missing(cells)
    found = _plain_numbers(cells[present], mark)
    if found is None:
        found = _spelled_numbers(cells[present], mark, quote_cell, notes)
    numbers[present] = found
    if (wrong := np.flatnonzero(np.isinf(numbers))).size:
        problem = f"{quote(int(wrong[0]))} is not a number with a decimal {_NAMES[mark]}."
        if set(decimal_marks(str(cells[wrong[0]]))) - {mark}:
            raise DataError(f"{problem} Correct it, or set decimal (--decimal).", "decimal")
        raise DataError(f"{problem} Correct it, or leave the cell empty.")
    return numbers
