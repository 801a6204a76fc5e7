"""Periods as they are named in notes and errors."""

import pandas as pd

from data_sources.frequency import Frequency

NOUNS = dict(zip(Frequency, ("day", "week", "month", "quarter", "year"), strict=True))


def named_period(day: pd.Timestamp, frequency: Frequency) -> str:
    if frequency is Frequency.QUARTERLY:
        return f"{day.year} Q{day.quarter}"
    return f"{day.day} {day:%B %Y}" if frequency is Frequency.DAILY else f"{day:%B %Y}"


def period_span(
    first: pd.Timestamp, last: pd.Timestamp, frequency: Frequency = Frequency.MONTHLY
) -> str:
    return " to ".join(dict.fromkeys(named_period(day, frequency) for day in (first, last)))


def some_periods(dates: pd.Index, frequency: Frequency) -> str:
    """Name a few periods each, and many by their count and their span."""
    if len(dates) > 3:
        span = period_span(dates[0], dates[-1], frequency)
        return f"{len(dates):,} {NOUNS[frequency]}s {'from' if ' to ' in span else 'of'} {span}"
    *others, last = dict.fromkeys(named_period(day, frequency) for day in dates)
    return f"{', '.join(others)} and {last}" if others else last
