"""Read what one cell says about a date, which is its stamp. The whole column settles any doubt."""

import re
from datetime import date, timedelta
from enum import Enum, auto
from typing import NamedTuple

from data_sources.reader.calendar_words import MONTHS, QUARTER_WORD, ROMAN
from data_sources.reader.grid import Cell, as_text
from data_sources.reader.headings import plain


class Form(Enum):
    DAY = auto()
    EITHER_ORDER = auto()  # In 01/02/2008, `part` and `day` are as written, and may change places.
    SERIAL = auto()  # Excel counts days from 1900.
    WEEK = auto()
    MONTH = auto()
    MONTH_OR_QUARTER = auto()  # 2008-1 could be either.
    QUARTER = auto()
    YEAR = auto()


class Stamp(NamedTuple):
    form: Form
    year: int  # It is below 100 if it was written with two digits.
    part: int = 1  # This is the month, quarter or week.
    day: int = 1


EARLIEST, LATEST = 1600, 2200
_EXCEL_ORIGIN = date(1899, 12, 30)
_ISO = re.compile(r"([12]\d{3})-(\d\d)-(\d\d)")
_TIME = re.compile(r"[T ,]+\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([AaPp][Mm]|Z|UTC|[+-]\d\d(:?\d\d)?)?$")
_FOOTNOTE = re.compile(r" ?(\*+|\([a-zA-Z]\)|\[\w{1,6}\]| [pre])$")
_FILLER = re.compile(
    r"st|nd|rd|th|er|de|del|of|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?"
)
_NUMBER = re.compile(r"[+-]?\d+([.,]\d+)?")
_AMOUNT = re.compile(r"\(\d+[.,]\d+\)|\d+[.,]\d+[-k]")  # 2008.1- is no month.
_Y, _YY = r"(?P<year>[12]\d{3})", r"(?P<year>[12]\d{3}|\d\d)"
_N, _D, _NAME = r"(?P<part>\d\d?)", r"(?P<day>\d\d?)", r"(?P<part>[a-z]{3,})"
_Q, _ROMAN = f"(?:{QUARTER_WORD})", r"(?P<part>i{1,3}|iv)"
# These are matched against a cell's runs of digits and of letters, with one space between them.
_SPELLINGS = [
    (form, re.compile(spelling))
    for form, spellings in {
        Form.DAY: [
            f"{_Y} {_N} {_D}",
            f"{_Y} m {_N} d {_D}",
            f"{_D} {_NAME} {_YY}",
            f"{_NAME} {_D} {_YY}",
            f"{_Y} {_NAME} {_D}",
        ],
        Form.EITHER_ORDER: [f"{_N} {_D} {_YY}"],
        Form.QUARTER: [
            f"{_YY} {_Q} {_N}",
            f"{_Q} {_N} {_YY}",
            f"{_N} {_Q} {_YY}",
            f"{_Y} {_N} {_Q}",
            f"{_Y} (?:{_Q} )?{_ROMAN}",
            f"{_ROMAN} (?:{_Q} )?{_Y}",
        ],
        Form.MONTH: [f"{_Y} mm? {_N}", f"m {_N} {_Y}", f"{_Y} {_NAME}", f"{_NAME} {_YY}"],
        Form.WEEK: [f"{_Y} k?w {_N}", f"k?w {_N} {_Y}"],
        Form.MONTH_OR_QUARTER: [f"{_Y} {_N}", f"{_N} {_Y}"],
        Form.YEAR: [f"(?:yr? )?{_Y}(?: a(?: 1)?)?"],
    }.items()
    for spelling in spellings
]


def is_bare_number(cell: Cell) -> bool:
    """Say whether a cell is only a number, and so could be a value as well as a date."""
    return not isinstance(cell, str) or bool(_NUMBER.fullmatch(cell))


def _from_number(text: str) -> Stamp | None:
    if re.fullmatch(r"[1-7]\d{4}([.,]\d+)?", text):
        day = _EXCEL_ORIGIN + timedelta(int(text[:5]))
        return Stamp(Form.SERIAL, day.year, day.month, day.day)
    if match := re.fullmatch(r"(0[1-9]|1[0-2])\.([12]\d{3})", text):
        return Stamp(Form.MONTH, int(match[2]), int(match[1]))
    if match := re.fullmatch(r"([12]\d{3})(?:\.0|\.(\d\d?)|(\d\d)(\d\d)?)?", text):
        year, part = int(match[1]), match[2] or match[3]
        if match[4]:
            return Stamp(Form.DAY, year, int(part), int(match[4]))
        return Stamp(Form.MONTH_OR_QUARTER, year, int(part)) if part else Stamp(Form.YEAR, year)
    return None


def _from_words(text: str) -> Stamp | None:
    tokens = re.findall(r"\d+|[^\d ]+", plain(text))
    words = " ".join(token for token in tokens if not _FILLER.fullmatch(token))
    for form, spelling in _SPELLINGS:
        if match := spelling.fullmatch(words):
            fields = match.groupdict()
            word = fields.get("part", "1")
            names = ROMAN if form is Form.QUARTER else MONTHS
            part = int(word) if word.isdecimal() else names.get(word)
            if part is not None:
                return Stamp(form, int(fields["year"]), part, int(fields.get("day", 1)))
    return None


def read_stamp(cell: Cell) -> Stamp | None:
    text = as_text(cell)
    if match := _ISO.fullmatch(text):
        return Stamp(Form.DAY, int(match[1]), int(match[2]), int(match[3]))
    if not 4 <= len(text) <= 40 or _AMOUNT.fullmatch(text):
        return None
    text = _FOOTNOTE.sub("", _TIME.sub("", text))
    stamp = _from_number(text) if _NUMBER.fullmatch(text) else _from_words(text)
    return stamp if stamp and (stamp.year < 100 or EARLIEST <= stamp.year <= LATEST) else None
