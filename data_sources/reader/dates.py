"""Reading a column of dates, without guessing which number is the day or which the century."""

import re
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from data_sources.errors import DataError
from data_sources.frequency import Frequency
from data_sources.reader.grid import Cells, Quote, as_text
from data_sources.reader.stamps import Form, Stamp, read_stamp

Days = NDArray[np.datetime64]
_STATED = {
    Form.WEEK: Frequency.WEEKLY,
    Form.MONTH: Frequency.MONTHLY,
    Form.QUARTER: Frequency.QUARTERLY,
    Form.YEAR: Frequency.ANNUAL,
}
_YEAR_AND_DIGIT = re.compile(r"(1[6-9]|2[01])\d\d[1-9](\.0)?")
_FOUR_DIGITS = "Save the dates with four-digit years."


@dataclass(frozen=True, eq=False)
class Dates:
    days: Days
    stated: NDArray[np.object_]  # Each spelling implies a Frequency, and a full date daily.


def _check_year_spellings(stamps: list[Stamp], texts: list[str], quote: Quote) -> None:
    """Refuse 2008-09 where it may be a fiscal year, and 2008.5 where it may be a decimal one."""
    doubtful = {i: s for i, s in enumerate(stamps) if s.form is Form.MONTH_OR_QUARTER}
    fiscal = len(doubtful) > 1 and all(s.part == (s.year + 1) % 100 for s in doubtful.values())
    has_years = any(stamp.form is Form.YEAR for stamp in stamps)
    fractions = has_years and any(texts[i][4] == "." for i in doubtful)
    if fiscal or fractions:
        raise DataError(
            f"{quote(min(doubtful))} may be a {'fiscal' if fiscal else 'decimal'} year. Save the "
            "dates as YYYY-MM-DD."
        )


def _settle_five_digits(
    stamps: list[Stamp], texts: list[str], quote: Quote, notes: list[str]
) -> list[Stamp]:
    """Settle whether 20011 is Excel's number for a day, or a year with its quarter or month."""
    places = [i for i, stamp in enumerate(stamps) if stamp.form is Form.SERIAL]
    if not places:
        return stamps
    if all(_YEAR_AND_DIGIT.fullmatch(texts[i]) for i in places):
        periods = {i: Stamp(Form.MONTH_OR_QUARTER, *divmod(int(texts[i][:5]), 10)) for i in places}
        parts, years = {s.part for s in periods.values()}, {s.year for s in periods.values()}
        # No series of days keeps to four in every ten, or goes on from 20019 to 200110.
        quarters = len(years) > 1 and len(places) > 4 and parts == {1, 2, 3, 4}
        if quarters or any(s.form is Form.MONTH_OR_QUARTER and s.part > 9 for s in stamps):
            return [periods.get(i, stamp) for i, stamp in enumerate(stamps)]
        if len(years) == 1 or max(parts) <= 4:
            first = periods[places[0]]
            raise DataError(
                f"{quote(places[0])} could be period {first.part} of {first.year}, or Excel's "
                f"number for {_day(stamps[places[0]])}. Save the dates as YYYY-MM-DD, or as 2008Q3."
            )
    notes.append("Five-digit dates are read as Excel's day numbers, counted from 1900.")
    return stamps


def _in_sequence(dates: list[tuple[int, int, int]]) -> bool:
    """Say whether these years, months and days are possible and sorted, across 2000 if need be."""
    if not all(1 <= month <= 12 and 1 <= day <= 31 for _, month, day in dates):
        return False
    for run in (dates, dates[::-1]):
        from_start = [((year - run[0][0]) % 100, month, day) for year, month, day in run]
        if from_start == sorted(from_start):
            return True
    return False


def _day_first(stamps: list[Stamp], dotted: bool) -> bool | None:
    firsts, seconds = {s.part for s in stamps}, {s.day for s in stamps}
    if max(firsts) > 12 or max(seconds) > 12:
        return sum(s.part > 12 for s in stamps) >= sum(s.day > 12 for s in stamps)
    # Over several years, a number that is always 1 is the day: no series is only ever January.
    if len({s.year for s in stamps}) > 1 and {1} in (firsts, seconds):
        return firsts == {1}
    return True if dotted or all(s.part == s.day for s in stamps) else None


def _settle_order(
    stamps: list[Stamp], texts: list[str], order: str, quote: Quote, notes: list[str]
) -> list[Stamp]:
    """Settle which number of 01/02/2008 or 01/02/08 is the day."""
    places = [i for i, stamp in enumerate(stamps) if stamp.form is Form.EITHER_ORDER]
    if not places:
        return stamps
    doubtful, dotted = [stamps[i] for i in places], "." in texts[places[0]][:3]
    day_first = _day_first(doubtful, dotted) if order == "auto" else order == "day-first"
    remedy = "Set dates to day-first or month-first (--dates)"
    if order == "auto" and all(s.year < 100 for s in doubtful):
        # Dates such as 08/10/31 may be possible, and in order, with the year first too.
        year_first = _in_sequence([(s.part, s.day, s.year) for s in doubtful])
        year_last = dotted and _in_sequence([(s.year, s.day, s.part) for s in doubtful])
        if year_first and not year_last:
            raise DataError(
                f"{quote(places[0])} could have its two-digit year first or last. {remedy} if it "
                "is last, or save the dates as YYYY-MM-DD.",
                "dates",
            )
    if day_first is None:
        example = next(i for i in places if stamps[i].part != stamps[i].day)
        raise DataError(
            f"{quote(example)} could have the day or the month first, and no other date settles "
            f"it. {remedy}.",
            "dates",
        )
    notes.append(f"Dates have the {'day' if day_first else 'month'} first.")
    return [
        s._replace(part=s.day, day=s.part) if day_first and s.form is Form.EITHER_ORDER else s
        for s in stamps
    ]


def _settle_quarters(stamps: list[Stamp], texts: list[str], notes: list[str]) -> list[Stamp]:
    doubtful = {i: s for i, s in enumerate(stamps) if s.form is Form.MONTH_OR_QUARTER}
    parts, years = {s.part for s in doubtful.values()}, {s.year for s in doubtful.values()}
    # No monthly series goes from April straight to January.
    quarters = len(years) > 1 and {1, 4} <= parts <= {1, 2, 3, 4}
    if quarters:
        notes.append("The numbers 1 to 4 beside the years are read as quarters.")
    # Beside 2008.09, the number 2008.1 is October without its zero.
    padded = any(texts[i][4:6] == ".0" for i in doubtful)
    settled = list(stamps)
    for i, stamp in doubtful.items():
        part = 10 if padded and texts[i][4:] == ".1" else stamp.part
        settled[i] = Stamp(Form.QUARTER if quarters else Form.MONTH, stamp.year, part)
    return settled


def _settle_century(stamps: list[Stamp], quote: Quote, notes: list[str]) -> list[Stamp]:
    """Read two-digit years as the latest unbroken span that does not lie far in the future."""
    short = {i: stamp for i, stamp in enumerate(stamps) if stamp.year < 100}
    if not short:
        return stamps
    months = [stamp.part for stamp in short.values() if stamp.form is Form.MONTH]
    if len(set(months)) > 1 and 2 * sum(a == b for a, b in pairwise(months)) > len(months):
        raise DataError(f"{quote(min(short))} could end in a day or in a year. {_FOUR_DIGITS}")
    years = sorted({stamp.year for stamp in short.values()})
    gap, last = max((b - a, a) for a, b in pairwise([*years, years[0] + 100]))
    now = date.today().year
    last = now + 20 - (now + 20 - last) % 100
    first = last - 100 + gap
    if gap == 1 or (last > now + 5 and first >= 2000):
        raise DataError(f"{quote(min(short))} could be in either of two centuries. {_FOUR_DIGITS}")
    notes.append(f"Two-digit years are read as {first} to {last}.")
    return [s._replace(year=last - (last - s.year) % 100) if s.year < 100 else s for s in stamps]


def _day(stamp: Stamp) -> date:
    if stamp.form is Form.WEEK:
        return date.fromisocalendar(stamp.year, stamp.part, 5)
    month = 3 * stamp.part - 2 if stamp.form is Form.QUARTER else stamp.part
    return date(stamp.year, month, stamp.day)


def read_dates(cells: Cells, order: str, quote_row: Quote, notes: list[str]) -> Dates:
    """Read a column in which `read_stamp` accepts every cell. Each different cell is read once."""
    codes, distinct = pd.factorize(cells)
    texts = [as_text(cell) for cell in distinct]

    def quote(i: int) -> str:
        return quote_row(int(np.argmax(codes == i)))

    stamps = [stamp for stamp in map(read_stamp, texts) if stamp]
    stamps = _settle_five_digits(stamps, texts, quote, notes)
    _check_year_spellings(stamps, texts, quote)
    stamps = _settle_order(stamps, texts, order, quote, notes)
    stamps = _settle_century(_settle_quarters(stamps, texts, notes), quote, notes)
    ordinals = []
    for i, stamp in enumerate(stamps):
        try:
            ordinals.append(_day(stamp).toordinal())
        except ValueError:
            if stamp.form is Form.EITHER_ORDER and order != "auto":
                remedy = "Correct it, or set dates to the other order (--dates)."
                raise DataError(f"{quote(i)} is no {order} date. {remedy}", "dates") from None
            raise DataError(f"{quote(i)} is a date that does not exist. Correct it.") from None
    days = np.datetime64("0000-12-31") + np.array(ordinals)
    if texts[0] != str(days[0]):
        notes.append(f"The date {texts[0]} is read as {days[0]}.")
    stated = np.array([_STATED.get(stamp.form, Frequency.DAILY) for stamp in stamps], object)
    return Dates(days[codes], stated[codes])
