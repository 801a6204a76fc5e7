import sqlite3
from contextlib import closing
from datetime import date

import pandas as pd
import pytest

import stressboard
from data_sources.catalogue.formulas import find_series
from data_sources.frequency import Frequency
from data_sources.series import Series
from data_sources.snapshot import FOLDER, bundled_series
from data_sources.store import SeriesStore
from runs.storage.home import Home
from tests.support.files import fred_file

KEY = ("INDPRO", Frequency.MONTHLY)


def test_an_import_replaces_the_bundled_series_whole_and_versions_are_kept(tmp_path, home):
    first, second = (
        fred_file(tmp_path, "INDPRO", [1.0, 2, 3]),
        fred_file(tmp_path, "INDPRO", [4.0, 5]),
    )
    assert Home(home).available_series()[KEY].bundled
    changed = [stressboard.import_data(path)["changed"].item() for path in (first, first, second)]
    assert changed == [True, False, True]
    current = Home(home).available_series()[KEY]
    assert (list(current.values), current.source, current.bundled) == ([4, 5], second.name, False)
    assert [list(one.values) for one in Home(home).series.versions(*KEY)] == [[1, 2, 3], [4, 5]]


def test_a_failed_import_stores_nothing(tmp_path):
    before, good = stressboard.list_data(), fred_file(tmp_path, "NEW", [1.0, 2])
    with pytest.raises(stressboard.InputError, match=r"absent\.csv"):
        stressboard.import_data(good, tmp_path / "absent.csv")
    pd.testing.assert_frame_equal(stressboard.list_data(), before)


def test_a_name_that_looks_like_sql_stays_a_name(tmp_path):
    name = "x'); DROP TABLE versions --"
    stressboard.import_data(fred_file(tmp_path, name, [1.0, 2]))
    assert name in set(stressboard.list_data()["id"])


def test_a_newer_or_damaged_store_is_left_alone_with_a_message(home):
    home.mkdir()
    with closing(sqlite3.connect(home / "series.sqlite")) as connection:
        connection.execute("PRAGMA user_version = 99")
    with pytest.raises(stressboard.InputError, match="newer Stressboard"):
        stressboard.list_data()
    (home / "series.sqlite").write_text("not a database" * 99)
    with pytest.raises(stressboard.InputError, match="backup"):
        stressboard.list_data()
    assert (home / "series.sqlite").read_text() == "not a database" * 99


def test_the_snapshot_is_small_and_credits_every_series():
    assert sum(path.stat().st_size for path in FOLDER.glob("*.*")) < 3e6
    credits = pd.read_csv(FOLDER / "series.csv")
    assert len(credits) == len(bundled_series())
    assert credits[["name", "publisher", "terms", "package"]].notna().all(axis=None)


def test_the_snapshot_agrees_with_the_publishers_files(panel_home):
    published = Home(panel_home).available_series()
    for key in [("BAA", "monthly"), ("MPRIME", "monthly"), ("GS10", "monthly"), ("SP500", "daily")]:
        ratio = (bundled_series()[key].values / published[key].values).dropna()
        assert len(ratio) > 700
        assert ((ratio - 1).abs() < 0.002).mean() > 0.995


@pytest.fixture
def store(tmp_path):
    return SeriesStore(tmp_path / "series.sqlite")


def constant(value, series_id="X", frequency=Frequency.MONTHLY, end="2009-12-31"):
    step = {"daily": "B", "monthly": "MS", "quarterly": "QS"}[frequency]
    values = pd.Series(float(value), pd.date_range("2005-01-01", end, freq=step))
    return Series(series_id, frequency, values, "test")


def test_as_of_gives_the_newest_version_known_on_the_day(store, monkeypatch):
    revisions = {store.revision()}
    for value, vintage in [(2, date(2011, 1, 1)), (1, date(2010, 1, 1)), (1, date(2012, 1, 1))]:
        assert store.add([constant(value)], vintage)
        assert not store.add([constant(value)], vintage)
        revisions.add(store.revision())
    assert ("X", Frequency.MONTHLY) not in store.current()
    for value, day in [(3, "2011-06-01"), (4, "2013-01-01")]:
        monkeypatch.setattr("data_sources.store.now", lambda day=day: f"{day}T12:00:00+00:00")
        store.add([constant(value)])
        revisions.add(store.revision())
    days = ["2009-12-31", "2010-01-01", "2011-05-31", "2011-06-01", "2012-12-31", "2013-01-01"]
    known = [store.as_of(date.fromisoformat(day))["X", Frequency.MONTHLY] for day in days]
    assert [one.values.iloc[0] for one in known] == [4, 1, 2, 3, 1, 4]
    assert [one.revised for one in known] == [True] + [False] * 5
    assert len(revisions) == 6


def test_without_a_vintage_only_periods_that_had_ended_are_left(store):
    known = store.as_of(date(2008, 9, 29))
    ends = [known[key].last_date for key in (KEY, ("GDPC1", "quarterly"), ("SP500", "daily"))]
    assert ends == list(pd.to_datetime(["2008-08-01", "2008-04-01", "2008-09-29"]))
    assert all(one.revised for one in known.values())
    assert store.as_of(date(2008, 9, 30))[KEY].last_date == pd.Timestamp("2008-09-01")
    assert KEY not in store.as_of(date(1950, 1, 1))
    assert not any(one.revised for one in store.as_of(date(2100, 1, 1)).values())


def test_a_real_vintage_wins_over_revised_values_at_any_frequency(store):
    store.add([constant(9, frequency=one) for one in (Frequency.DAILY, Frequency.QUARTERLY)])
    store.add([constant(1)], date(2010, 1, 1))
    known = store.as_of(date(2010, 6, 1))
    revised = [find_series("X", one, known).revised for one in Frequency]
    assert revised == [True, True, False, False, False]


def test_an_old_vintage_does_not_hide_the_newer_snapshot_at_another_frequency(store):
    old = [constant(1, "INDPRO", Frequency.QUARTERLY), constant(1, "S&P 500")]
    store.add(old, date(2010, 1, 1))
    known = store.as_of(date(2100, 1, 1))
    assert all(find_series(one.id, Frequency.QUARTERLY, known).last_date.year > 2020 for one in old)
