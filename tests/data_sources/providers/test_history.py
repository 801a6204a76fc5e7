from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from data_sources.frequency import Frequency
from data_sources.providers.history import judge
from data_sources.series import Series
from data_sources.snapshot import bundled_series
from tests.support import invented
from tests.support.files import shared_data

VALUES = pd.Series(100.0 + np.arange(240), pd.date_range("2000-01-01", periods=240, freq="MS"))
STORED = Series("X", Frequency.MONTHLY, VALUES[:200], "mine.csv", transform_code=5)


def verdict(values, stored=STORED, frequency=Frequency.MONTHLY):
    return judge(Series("X", frequency, values, "FRED"), {("X", stored.frequency): stored})


def download(series_id, start):
    table = pd.read_csv(shared_data(f"panel/{series_id}.csv"), index_col=0, parse_dates=True)
    return Series(series_id, Frequency.DAILY, table[series_id].dropna().loc[start:], "FRED")


def test_a_shrunken_history_that_agrees_keeps_the_earlier_values():
    first = verdict(VALUES[150:220])
    second = verdict(VALUES[170:], first.series).series
    assert "earlier values are kept" in first.remark
    assert second.values.equals(VALUES)
    assert (second.source, second.transform_code) == ("FRED; earlier values from mine.csv", 5)


@pytest.mark.parametrize(
    "values",
    [
        VALUES[150:] * 1.01,
        VALUES[10:].mask(VALUES < 114, VALUES * 1.01),
        VALUES[205:],
        VALUES.drop(VALUES.index[50:100]),
    ],
    ids=["rebased", "revised at the join", "no overlap", "hollow"],
)
def test_what_cannot_be_joined_is_a_failure_and_is_not_stored(values):
    assert (verdict(values).series, verdict(values).failed) == (None, True)


def test_a_whole_revised_history_replaces_the_stored_one_and_a_stale_one_does_not():
    assert verdict(VALUES * 2).series.values.equals(VALUES * 2)
    assert (verdict(VALUES[:199]).series, verdict(VALUES[:199]).failed) == (None, False)


def test_values_from_before_1959_do_not_hold_back_a_revised_series():
    long = VALUES.set_axis(VALUES.index - pd.DateOffset(years=50))
    revised = long["1959":] * 2
    assert verdict(revised, replace(STORED, values=long)).series.values.equals(revised)


def test_a_shorter_copy_at_another_frequency_hides_nothing():
    quarters = VALUES.resample("QS").mean()
    assert verdict(quarters[:50], frequency=Frequency.QUARTERLY).series is None
    assert verdict(quarters, frequency=Frequency.QUARTERLY).series is not None
    bundled = replace(STORED, frequency=Frequency.QUARTERLY, values=quarters, bundled=True)
    assert verdict(VALUES[100:], bundled).series is None


def test_ten_years_of_the_stock_index_join_the_bundled_history():
    joined = judge(download("SP500", "2016-12-20"), bundled_series()).series
    assert (joined.first_date.year, joined.last_date.year) == (1950, 2026)


def test_three_years_of_a_spread_do_not_displace_decades_of_its_stand_in():
    short = download("BAMLC0A0CM", "2023")
    assert "stand-in" in judge(short, bundled_series()).remark
    assert judge(short, bundled_series(), asked_for=True).series is short
    assert judge(download("BAMLH0A0HYM2", "2023"), bundled_series()).series is not None


def test_recent_years_of_a_bundled_series_join_its_history():
    bundled = bundled_series()["SP500", Frequency.DAILY]
    recent = Series("SP500", Frequency.DAILY, bundled.values["2016":], "FRED")
    assert judge(recent, bundled_series()).series.values.equals(bundled.values)


def test_a_short_invented_spread_is_stored_only_if_asked_for():
    values = invented.series("T10YIE")["2023":"2025"]
    short = Series("BAMLC0A0CM", Frequency.DAILY, values, "FRED")
    assert "stand-in" in judge(short, bundled_series()).remark
    assert judge(short, bundled_series(), asked_for=True).series is short
