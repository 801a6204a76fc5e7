"""Read what one cell says about a value: a number with its sign and scale, or that it has none."""

import re
from typing import NamedTuple

from data_sources.reader.grid import Cell

_NO_VALUE = (
    ". .. ... .... … - -- --- – — − ― － : x na n/a n.a. n.a #n/a #na #nv nan null none nd n.d. nc"
    " n.c. missing k.a. * [x] [z] [c] (na) #value! #div/0! #ref! #num! ** *** / // · • ? _ -.- -,-"
    r" \n <na> nat undefined unknown unavailable confidential suppressed holiday closed s/d s.d."
    " s/i s.o. n.a.v. n.y.a. н/д н.д."
)
MISSING = {"", "NaN", "#N/A N/A"} | {
    spelling for mark in _NO_VALUE.split() for spelling in (mark, mark.upper(), mark.title())
}
_OTHER_MARK = re.compile(
    r"n[/. ]{0,2}[a-fimprsvz]\.?"  # Most languages shorten "not available" like N/E or n.v.
    r"|[(\[](?:[a-z]{1,2}|n[/.][a-z]\.?|[-.:*…]{1,3})[)\]]"
    r"|(?-i:\.[a-z])"  # Stata has 26 kinds of missing value.
    r"|#n/[a-z](?: \D*)?|#[^\W\d][\w/¡¿ ]*[!?]|#[¡¿][\w/]+[!?]|\$\$er:.*"  # Formulas failed.
    r"|not? (?:available|applicable|data|value|published|reported)",
    re.IGNORECASE,
)
_REMARK = re.compile(r"\W*[^\W\d]{2,}\W+[^\W\d]{2}")
_SPACING = str.maketrans(
    dict.fromkeys("\u00a0\u202f\u2009'\u2019", " ")
    | dict.fromkeys("−–－", "-")
    | dict(zip("０１２３４５６７８９．", "0123456789.", strict=True))
)
# Only letters in use as flags match, so that a mistyped "1.8l" is refused.
_FLAG = re.compile(
    r"(?<=[\d:.)])(?: +(?!bn)[bcdefnprsuz]{1,3}| +[BEFPR]| ?\*+| ?[(\[][a-zA-Z]{1,2}[)\]])$"
    r"|(?<=\d)[pr]$|(?<=^:) ?[a-z@]{1,3}$"
)
_SYMBOL = re.compile(r"^(-?)[$€£¥] ?| ?[%$€£¥]$")
_NEGATIVE = re.compile(r"\( ?([^-+()]+?) ?\)|([^-+()]+?) ?-")
_SUFFIX = re.compile(r"(.*\d) ?([A-Za-z]+)\.?")
_POWERS = {
    suffix: power
    for power, suffixes in {
        3: "k tsd thousand",
        6: "m mm mn mln mio million",
        9: "b bn bln mrd mld billion",
        12: "t tn trn trillion",
    }.items()
    for suffix in suffixes.split()
}
_EXPONENT = r"(?:[eE][+-]?\d+)?"
SPELLINGS = {
    ".": re.compile(r"[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, ]\d{3})+)(?:\.\d*)?|\.\d+)" + _EXPONENT),
    ",": re.compile(r"[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. ]\d{3})+)(?:,\d*)?|,\d+)" + _EXPONENT),
}
_LABEL = re.compile(r"\d{1,3} ?[A-Za-z]|\(\d\d?\)")
_LONGEST = 400  # No longer cell is a value, and the patterns are slow on one.


class Written(NamedTuple):
    digits: str  # This is what remains of the cell, and a number if the cell is one.
    negated: bool = False  # It has brackets or a trailing minus.
    power: int = 0  # Its suffix stands for this power of ten.
    flagged: bool = False  # A flag or a symbol was dropped.


def take_apart(cell: str) -> Written:
    if len(cell) > _LONGEST:
        return Written("")
    text = _SYMBOL.sub(r"\1", _FLAG.sub("", cell.translate(_SPACING)))
    flagged = len(text) < len(cell)
    if negative := _NEGATIVE.fullmatch(text):
        text = _SYMBOL.sub("", negative[1] or negative[2])
    suffix = _SUFFIX.fullmatch(text)
    if suffix and suffix[2].lower() in _POWERS and "e" not in suffix[1].lower():
        return Written(suffix[1], bool(negative), _POWERS[suffix[2].lower()], flagged)
    return Written(text, bool(negative), 0, flagged)


def is_blank(cell: Cell) -> bool:
    """Say whether a cell marks a missing value, with or without a flag."""
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return False
    return cell in MISSING or _FLAG.sub("", cell) in MISSING or bool(_OTHER_MARK.fullmatch(cell))


def is_remark(cell: Cell) -> bool:
    """Say whether a cell has several words and no digit, and so cannot be a mistyped number."""
    return isinstance(cell, str) and bool(_REMARK.match(cell)) and not re.search(r"\d", cell)


def decimal_marks(cell: str) -> list[str]:
    """Return the decimal marks with which the cell would be a number."""
    text = take_apart(cell).digits
    return [mark for mark, spelling in SPELLINGS.items() if spelling.fullmatch(text)]


def is_number(cell: Cell) -> bool:
    """Say whether a cell is surely a number. The maturity 3M and the footnote (1) may be labels."""
    if not isinstance(cell, str) or SPELLINGS["."].fullmatch(cell):
        return True
    written = take_apart(cell)
    if (written.negated or written.power) and _LABEL.fullmatch(cell):
        return False
    return any(spelling.fullmatch(written.digits) for spelling in SPELLINGS.values())
