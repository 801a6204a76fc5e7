"""A fresh home, refreshed from what the services give today, must give sound results."""

import pytest

import stressboard
from runs.models.registry import MODELS
from tests.support import present
from tests.support.files import command, use_home
from tests.support.invented import LAST_MONTH
from tests.support.services import fake_services


@pytest.mark.long
def test_the_monitors_are_sound_after_a_first_refresh(tmp_path, monkeypatch):
    with fake_services(data=present) as services, use_home(tmp_path):
        # The fake services take a while to build their first files.
        slow = dict.fromkeys(["STRESSBOARD_FETCH_TIMEOUT", "STRESSBOARD_FETCH_DEADLINE"], "90")
        for name, value in (services.environment | slow).items():
            monkeypatch.setenv(name, value)
        done = command("data", "refresh")
        assert done.returncode == 0, done.stderr
        stored = stressboard.list_data().set_index("id")
        records = {key: stressboard.run(key, "monitor").record for key in MODELS}
        days = ("2006-06", "2008-10", "2020-04", LAST_MONTH, None)
        verdicts = [stressboard.monitor(date=day) for day in days]

    assert 700 < stored.loc["BAMLH0A0HYM2", "values"] < 800
    assert str(stored.loc["SP500", "first_date"]) < "1951"
    for key in ("fastvar", "fci"):
        assert any("under 5 years of data: High-yield" in note for note in records[key]["notes"])
    assert "VIXCLSx" in records["fastvar"]["variables"]["vix"]["formula"]
    for record in records.values():
        assert record["converged"]
        assert {one["series"] for one in record["inputs"] if one["bundled"]} <= {"BAC", "JPM"}
        assert not any(one["series"].startswith("BAML") for one in record["inputs"])

    assert [one.verdict for one in verdicts] == ["calm", "stress", "stress", "calm", "calm"]
    assert {one.state for one in verdicts[1].readings} == {"stress"}
    now = verdicts[-1]
    assert now.information > 0.9
    assert {one.model for one in now.readings if one.counts} == {"fci", "fastvar", "ms-sbvar"}
    assert {one.kind for one in now.doubts} <= {"bundled_data"}
