import sqlite3
from contextlib import closing

import pandas as pd
import pytest

import stressboard
from data_sources.frequency import Frequency
from data_sources.snapshot import FOLDER, bundled_series
from runs.home import Home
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
