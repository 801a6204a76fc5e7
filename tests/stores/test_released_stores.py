"""What users stored with any release still opens, whole. The archives here are never rewritten."""

import json
import sqlite3
import tarfile
from contextlib import closing
from datetime import date
from pathlib import Path

import pytest

import stressboard
from components.pages.briefings.layout import stored_briefing
from components.reports.formats import write_briefing
from data_sources.errors import DataError
from runs.models.registry import MODELS
from runs.monitoring.monitors import monitor_policy
from runs.storage.home import Home
from runs.storage.labels import labels
from tests.support.pages import assert_page_draws


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.tar.xz")), ids=lambda path: path.name)
def expected(request, home):
    with tarfile.open(request.param) as archive:
        archive.extractall(home, filter="data")
    return json.loads((home / "expected.json").read_text())


def test_its_runs_have_their_numbers_names_and_pages(expected, home):
    assert sorted(Home(home).runs.ids()) == sorted(expected["runs"])
    for run_id, tables in expected["runs"].items():
        run = stressboard.load(run_id)
        for name, sums in tables.items():
            assert run.table(name)[list(sums)].abs().sum().to_dict() == pytest.approx(sums)
        assert run.posterior()["posterior"].sizes["draw"] >= 1
        assert vars(labels(Home(home))[run_id]) == {
            "name": f"Our {run.record['model']}",
            "pinned": True,
        }
        assert_page_draws(run, explained="no state variable")
        preset = MODELS[run.record["model"]].build_spec("Ours", {}).model_dump(mode="json")
        assert preset.items() >= run.record["spec"].items()


def test_its_series_keep_every_version(expected, home):
    store, key = Home(home), ("MADE_UP", "monthly")
    assert [
        one.values.iloc[-1]
        for one in store.series.versions(key[0], store.available_series()[key].frequency)
    ] == [4, 5]
    assert store.available_series(date(2020, 5, 1))[key].values.iloc[-1] == 3


def test_its_chronology_threshold_and_briefing(expected, home):
    store = Home(home)
    assert store.chronologies.load("Ours").episodes[0].name == "Lehman"
    assert (monitor_policy(store).chronology, monitor_policy(store).threshold) == ("Ours", 0.5)
    briefing = stored_briefing(store.briefings, expected["briefing"])
    text = write_briefing(briefing, "html").decode()
    assert all(words in text for words in ("Noted", *expected["runs"]))
    assert all(write_briefing(briefing, suffix).startswith(b"PK") for suffix in ("pptx", "xlsx"))


def test_a_newer_format_is_refused_and_left_alone(expected, home):
    with closing(sqlite3.connect(home / "documents.sqlite")) as connection:
        connection.execute("PRAGMA user_version = 999")
    before = (home / "documents.sqlite").read_bytes()
    with pytest.raises(DataError, match="newer Stressboard"):
        Home(home).briefings.create()
    assert (home / "documents.sqlite").read_bytes() == before
