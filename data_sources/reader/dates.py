"""Reading a column of dates, without guessing which number is the day."""

import re
from collections.abc import Sequence
from datetime import date

from data_sources.errors import DataError

_TIME = r"(?:[T ]\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M|Z|[+-]\d\d:?\d\d)?)?"
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})(?:[-/.](\d{1,2}))?" + _TIME)
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.])(\d{1,2})\2(\d{4})" + _TIME)
_EARLIEST, _LATEST = 1700, 2200

Parts = tuple[int, int, int]


def looks_like_date(cell: str) -> bool:
    """Generous, so that a mistyped date is reported and not taken for a title or a footnote."""
    return bool(re.match(r"\d[\w/.:, +-]{3,30}$", cell)) and sum(map(str.isalpha, cell)) <= 5


def unreadable_date(cell: str, line: int) -> DataError:
    return DataError(
        f"line {line} starts with '{cell[:40]}', which is not a date that can be read. Save the "
        "dates as YYYY-MM-DD."
    )


def _date(parts: Parts, cell: str, line: int) -> date:
    try:
        if _EARLIEST <= parts[0] <= _LATEST:
            return date(*parts)
    except ValueError:
        pass
    raise DataError(f"line {line} has the date '{cell}', which does not exist. Correct it.")


def _day_comes_first(matches: Sequence[re.Match[str]], line: int) -> bool:
    firsts, seconds = {int(m[1]) for m in matches}, {int(m[3]) for m in matches}
    if max(firsts) > 12 or max(seconds) > 12:
        return max(firsts) > 12
    if matches[0][2] == "." or all(int(m[1]) == int(m[3]) for m in matches):
        return True
    # Over several years, a number that is always 1 is the day: no series is only ever January.
    if len({m[4] for m in matches}) > 1 and {1} in (firsts, seconds):
        return firsts == {1}
    raise DataError(
        f"'{matches[0][0]}' on line {line} could have the day or the month first, and no other "
        "date settles it. Save the dates as YYYY-MM-DD."
    )


def read_dates(cells: Sequence[str], lines: Sequence[int]) -> list[date]:
    year_last = {i: match for i, cell in enumerate(cells) if (match := _YEAR_LAST.fullmatch(cell))}
    day_first = bool(year_last) and _day_comes_first([*year_last.values()], lines[min(year_last)])
    dates = []
    for i, (cell, line) in enumerate(zip(cells, lines, strict=True)):
        if match := year_last.get(i):
            day, month = (match[1], match[3]) if day_first else (match[3], match[1])
            parts = int(match[4]), int(month), int(day)
        elif match := _YEAR_FIRST.fullmatch(cell):
            parts = int(match[1]), int(match[2]), int(match[3] or 1)
        else:
            raise unreadable_date(cell, line)
        dates.append(_date(parts, cell, line))
    return dates
