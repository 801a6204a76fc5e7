"""What was known on a past day."""

from datetime import date

import pandas as pd
import pytest

from data_sources.catalogue.publication import Past
from data_sources.frequency import Frequency
from data_sources.series import Series


def monthly(name, last="2009-12", value=1.0):
    values = pd.Series(value, pd.date_range("2007", last, freq="MS"))
    return Series(name, Frequency.MONTHLY, values, "made up")


@pytest.mark.parametrize(
    ("name", "day", "last"),
    [
        ("BAA", "2008-10-31", "2008-10"),
        ("BAA", "2008-10-30", "2008-09"),
        ("INDPRO", "2008-10-31", "2008-09"),
        ("INDPRO", "2008-10-15", "2008-08"),
        ("CSUSHPINSA", "2008-10-31", "2008-08"),
        ("Undeclared", "2008-10-31", "2008-08"),
    ],
)
def test_a_value_is_known_once_its_lag_is_over(name, day, last):
    series = monthly(name)
    (known,) = Past({series.key: series}).known_on(date.fromisoformat(day)).values()
    assert (known.last_date, known.revised) == (pd.Timestamp(last), name != "BAA")


@pytest.mark.parametrize(
    ("name", "day", "value"),
    [
        ("INDPRO", date(2008, 10, 31), 2.0),
        ("INDPRO", date(2008, 10, 30), 1.0),
        ("INDPRO", date(2009, 3, 31), 1.0),
        ("BAA", date(2008, 10, 31), 1.0),
    ],
)
def test_a_vintage_serves_from_its_day_while_it_is_fresh_and_only_if_it_adds(name, day, value):
    series = monthly(name)
    vintages = {series.key: {date(2008, 10, 31): monthly(name, "2008-09", 2.0)}}
    known = Past({series.key: series}, vintages).known_on(day)[series.key]
    assert set(known.values) == {value}
