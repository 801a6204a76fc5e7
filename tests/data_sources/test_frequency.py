"""Periods are dated as pandas dates them."""

import pandas as pd
import pytest

from data_sources.frequency import Frequency, calendar, period_dates


@pytest.mark.parametrize(
    ("frequency", "code"), list(zip(list(Frequency)[1:], ("W-FRI", "M", "Q", "Y"), strict=True))
)
def test_periods_on_both_sides_of_1970(frequency, code):
    days = pd.date_range("1965-02-03", "1975-11-30")
    periods = days.to_period(code)
    expected = periods.end_time.normalize() if code == "W-FRI" else periods.start_time
    assert list(period_dates(days, frequency)) == list(expected)
    assert list(calendar(days[0], days[-1], frequency)) == list(expected.unique())
