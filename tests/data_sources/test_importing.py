"""Imports say what they replace, can be undone, and keep the first release's ids working."""

import logging
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

import stressboard
from data_sources.agreement import compare
from data_sources.frequency import Frequency
from data_sources.reader import read_file
from data_sources.series import Series
from runs.storage.home import Home
from tests.support.files import command, shared_data

MONTHS = pd.date_range("1990", periods=240, freq="MS")


def walk(seed, level=100.0):
    return pd.Series(
        level * np.exp(np.random.default_rng(seed).normal(0, 0.02, 240).cumsum()), MONTHS
    )


@pytest.fixture
def save(tmp_path):
    def saved(name, values, heading="Close", above=""):
        text = values.round(4).rename(heading).to_csv(index_label="Date")
        (tmp_path / name).write_text(above + text, encoding="utf-8")
        return tmp_path / name

    return saved


@pytest.fixture
def holds(home):
    def held(series_id, values, day=None):
        found = Home(home).available_series(day)[series_id, "monthly"].values
        return len(found) == len(values) and np.allclose(found, values, atol=1e-3)

    return held


def own_ids():
    return set(stressboard.list_data().query("not bundled")["id"])


def store_as_first_release(home, path):
    Home(home).series.add(replace(s, id=s.former_id) for s in read_file(path).series)


def test_two_banks_are_both_kept_and_a_newer_copy_updates_its_own(save, holds):
    for name, values in [("a.csv", walk(1)[:-1]), ("b.csv", walk(2)), ("a (1).csv", walk(1))]:
        read = stressboard.import_data(save(name, values))
    assert read[["id", "effect", "warning"]].to_numpy().tolist() == [["a.Close", "replaced", ""]]
    assert own_ids() == {"a.Close", "b.Close"}
    assert holds("a.Close", walk(1)) and holds("b.Close", walk(2)) and holds("Close", walk(1))


def test_a_series_under_an_old_id_keeps_it_and_gets_only_its_own_files_data(save, holds, home):
    store_as_first_release(home, save("a.csv", walk(1)[:-2]))
    said = command("data", "import", save("b.csv", walk(2)))
    assert "Close is still from a.csv" in said.stderr
    for name, values in [("a (1).csv", walk(1)[:-1]), ("a.csv", walk(1))]:
        assert stressboard.import_data(save(name, values))["id"].tolist() == ["Close"]
        assert holds("Close", values) and holds("a.Close", values)
    assert own_ids() == {"Close", "b.Close"}


@pytest.mark.parametrize("old_store", [False, True])
def test_an_old_id_follows_its_values_into_a_file_of_another_name(old_store, save, holds, home):
    may = save("a May.csv", walk(1)[:-1])
    store_as_first_release(home, may) if old_store else stressboard.import_data(may)
    stressboard.import_data(save("a June.csv", walk(1)))
    assert holds("Close", walk(1))


def test_an_old_id_and_the_bundled_series_that_it_missed_are_both_updated(tmp_path, holds, home):
    path = tmp_path / "long.csv"
    for values in (walk(1)[:-1], walk(1)):
        frame = pd.DataFrame({"symbol": "GS10", "date": values.index, "price": values})
        frame.to_csv(path, index=False)
        stressboard.import_data(path) if len(values) == 240 else store_as_first_release(home, path)
    assert holds("GS10", walk(1)) and holds("GS10.price", walk(1))


def test_another_countrys_download_of_the_same_name_takes_no_old_id(save, holds, home):
    store_as_first_release(home, save("export.csv", walk(1), "GDP", "Chile\n"))
    stressboard.import_data(save("export (1).csv", walk(2), "GDP", "Peru\n"))
    assert holds("GDP", walk(1)) and holds("Peru GDP", walk(2))


def test_a_run_may_name_an_old_id_in_a_fresh_store(save):
    stressboard.import_data(save("a.csv", walk(1)))
    settings = {"variables": ["log(INDPRO)", "log(Close)", "FEDFUNDS"], "shocked": "log(Close)"}
    run = stressboard.run("varx", start="1992-01", end="2009-12", **settings)
    assert "a.csv" in str(run.record)


@pytest.mark.parametrize(
    ("files", "heading", "kept"),
    [
        ([("x.csv", "Northland\n"), ("x (1).csv", "Southland\n")], "GDP", "Southland GDP"),
        ([("prices.csv", ""), ("output.csv", "")], "Germany", "output.Germany"),
    ],
)
def test_a_title_or_a_file_keeps_apart_series_that_turn_out_to_differ(
    files, heading, kept, save, holds
):
    for end in (-1, None):
        for seed, (name, above) in enumerate(files):
            stressboard.import_data(save(name, walk(seed)[:end], heading, above))
    assert own_ids() == {heading, kept}
    assert holds(heading, walk(0)) and holds(kept, walk(1))


def test_all_of_a_file_takes_its_name_if_one_of_its_countries_must(tmp_path):
    for seed, (name, other) in enumerate([("prices", "Peru"), ("output", "Chile")]):
        frame = pd.DataFrame({other: walk(5), "Spain": walk(seed)})
        frame.to_csv(tmp_path / f"{name}.csv", index_label="Date")
        stressboard.import_data(tmp_path / f"{name}.csv")
    assert own_ids() == {"Peru", "Spain", "output.Chile", "output.Spain"}


NOISE = np.random.default_rng(9).normal(1, 0.003, 240)


@pytest.mark.parametrize(
    ("values", "verdict", "warning"),
    [
        (walk(1), "same", ""),
        (walk(1) * NOISE, "revised", ""),
        (walk(1) * NOISE * 0.8, "rebased", ""),
        (walk(1) * 1000, "rescaled", "1000 times"),
        (walk(2), "different", "beyond a revision"),
        (walk(1) + 100, "different", "beyond a revision"),
        (-walk(1), "different", "beyond a revision"),
        (walk(1) * 0, "different", "beyond a revision"),
        (walk(1)[12:], "same", "lacks 12 of the 240 earlier values (1990-01-01 to 1990-12-01)"),
        (walk(1)[:-1], "same", "lacks 1 of"),
        (walk(1).drop(MONTHS[50]), "same", ""),
        (walk(1).shift(240, freq="MS"), "apart", "lacks 240 of"),
    ],
)
def test_a_revision_is_told_from_another_series(values, verdict, warning):
    found = compare(*(Series("X", Frequency.MONTHLY, v, "test") for v in (walk(1), values)))
    assert found.verdict == verdict
    assert warning in found.warning and bool(warning) == bool(found.warning)


def test_six_years_of_real_revisions_rarely_look_like_other_series():
    old, new = (
        {one.id: one for one in read_file(shared_data(name)).series}
        for name in ("downloads/2019-10-MD.csv", "panel/2026-02-MD.csv")
    )
    both = sorted(old.keys() & new.keys())
    own = [compare(old[key], new[key]).verdict for key in both]
    others = [compare(old[a], new[b]).verdict for a, b in zip(both, np.roll(both, 37), strict=True)]
    assert own.count("different") == 0 and "rebased" in own
    assert others.count("different") + others.count("rescaled") >= 0.95 * len(both)


def test_the_command_lists_and_warns_and_undo_restores_a_bundled_series(save, home):
    store, before = Home(home).series, stressboard.list_data()
    revisions = [store.revision()]
    said = command("data", "import", save("a.csv", walk(1), "INDPRO"), save("b.csv", walk(2)))
    assert said.stdout.startswith(
        "Read 2 series: 2 stored, 0 unchanged.\nAdded: b.Close\nReplaced INDPRO (monthly): 1959"
    )
    assert "Warning: INDPRO: Its values differ" in said.stderr and "data undo 1" in said.stderr
    revisions.append(store.revision())
    said = command("data", "undo")
    assert "Restored: INDPRO.\nNo longer in use: b.Close." in said.stdout
    pd.testing.assert_frame_equal(stressboard.list_data(), before)
    assert ("Close", "monthly") not in Home(home).available_series()
    assert store.as_of(date.today())["INDPRO", "monthly"].bundled
    assert len({*revisions, store.revision()}) == 3
    assert len(store._rows("SELECT * FROM versions")) == 2
    refused = command("data", "undo")
    assert refused.returncode == 2 and "no import to undo" in refused.stderr


def test_python_gets_the_warning_in_its_table_and_its_log(save, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("stressboard.reader"), "propagate", True)
    stressboard.import_data(save("a.csv", walk(1), "X"))
    row = stressboard.import_data(save("b.csv", walk(2), "X")).iloc[0]
    assert row["effect"] == "replaced" and row["replaces"].endswith("from a.csv")
    assert "beyond a revision" in row["warning"] and row["warning"] in caplog.text


def test_imports_are_undone_in_any_order_and_can_be_made_again(save, holds):
    paths = [save(f"{seed}.csv", walk(seed), "X") for seed in range(3)]
    for path in paths:
        stressboard.import_data(path)
    assert "had been replaced since" in command("data", "undo", 2).stdout
    assert holds("X", walk(2))
    assert "Choose: 3 (2.csv), 1 (0.csv)" in command("data", "undo", 2).stderr
    command("data", "undo")
    assert holds("X", walk(0))
    assert stressboard.import_data(paths[2])["changed"].all() and holds("X", walk(2))


def test_a_vintage_is_compared_with_that_of_its_day_and_undone(save, holds, home):
    day, store = date(2010, 6, 30), Home(home).series
    reads = [stressboard.import_data(save("a.csv", walk(seed)), as_of=day) for seed in (1, 2)]
    assert [one["effect"].item() for one in reads] == ["added", "replaced"]
    assert "beyond a revision" in reads[1]["warning"].item() and holds("Close", walk(2), day)
    command("data", "undo")
    assert holds("Close", walk(1), day)
    assert store.vintage_numbers(["Close"]) == {("Close", "monthly"): {day: 1}}
    command("data", "undo")
    assert not store.vintage_numbers(["Close", "a.Close"])


def test_files_that_head_different_things_alike_can_be_imported_together(tmp_path, holds):
    for name, seed in (("prices.csv", 1), ("output.csv", 2)):
        table = pd.DataFrame({"Sweden": walk(seed), "Norway": walk(seed + 10)})
        table.to_csv(tmp_path / name, index_label="Date")
    stressboard.import_data(tmp_path / "prices.csv", tmp_path / "output.csv")
    assert holds("Sweden", walk(1)) and holds("output.Sweden", walk(2))
    assert holds("Norway", walk(11)) and holds("output.Norway", walk(12))
