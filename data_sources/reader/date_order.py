"""Settling which number of 01/02/2008 or 01/02/08 is the day."""

from collections.abc import Callable

from data_sources.errors import DataError
from data_sources.reader.stamps import Form, Stamp


def _in_sequence(dates: list[tuple[int, int, int]]) -> bool:
    """Whether these years, months and days are possible and sorted, across 2000 if need be."""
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


def _year_may_lead(stamps: list[Stamp]) -> bool:
    """Whether dates such as 08/10/31 are possible, and in order, with the year first."""
    short = all(s.year < 100 for s in stamps)
    return short and _in_sequence([(s.part, s.day, s.year) for s in stamps])


def settle_order(
    stamps: list[Stamp], texts: list[str], order: str, quote: Callable[[int], str], notes: list[str]
) -> list[Stamp]:
    places = [i for i, stamp in enumerate(stamps) if stamp.form is Form.EITHER_ORDER]
    if not places:
        return stamps
    doubtful, dotted = [stamps[i] for i in places], "." in texts[places[0]][:3]
    day_first = _day_first(doubtful, dotted) if order == "auto" else order == "day-first"
    remedy = "Set dates to day-first or month-first (--dates)"
    if order == "auto" and _year_may_lead(doubtful):
        year_last = [(s.year, s.day, s.part) for s in doubtful]
        if not (dotted and _in_sequence(year_last)):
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
