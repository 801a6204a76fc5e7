"""What is refused at once, and what the store's size limit spares."""

import os
import shutil
from types import SimpleNamespace

import pytest

import stressboard
from runs.storage.health import obstacle
from runs.storage.home import Home
from runs.storage.job_table import LONGEST_QUEUE, Urgency
from runs.storage.labels import name_run, pin_run


@pytest.mark.parametrize(
    ("model", "settings", "words"),
    [
        ("fastvar", {"draws": 10**6}, "Draws kept must be"),
        ("varx", {"lags": 500}, "Lags must be"),
        ("fci", {"indicators": [f"S{i}" for i in range(1001)]}, "from 2 to 1,000 series"),
        ("ms-sbvar", {"chains": 16, "draws": 25_000, "lags": 24}, "the limit is 0.5"),
        ("stfm", {"chains": 16, "draws": 5000}, "Keep fewer draws"),
    ],
)
def test_too_large_a_run_is_refused(model, settings, words):
    with pytest.raises(stressboard.InputError, match=words):
        stressboard.run(model, **settings)


def test_a_full_queue_refuses_more_but_not_a_more_urgent_job_or_a_known_one(home):
    jobs = Home(home).jobs
    for i in range(LONGEST_QUEUE):
        jobs.submit(str(i), "varx", {}, Urgency.BATCH)
    with pytest.raises(stressboard.InputError, match="already waiting"):
        jobs.submit("more", "varx", {}, Urgency.BATCH)
    jobs.submit("0", "varx", {}, Urgency.BATCH)
    jobs.submit("urgent", "varx", {})
    assert jobs.active()[0].id == "urgent"


def test_a_finished_jobs_id_can_be_used_for_another_request(home):
    jobs = Home(home).jobs
    for series in ("A", "B"):
        jobs.submit("addition", "data", {"series": series})
        assert jobs.get("addition").spec == {"series": series}
        jobs.cancel("addition")


def test_the_size_limit_takes_the_least_recently_used_and_never_a_protected_run(home, monkeypatch):
    def run(seed):
        return stressboard.run("varx", replications=50, seed=seed).id

    store = Home(home)
    pinned, briefed, named, reopened, forgotten = ids = [run(seed) for seed in range(5)]
    for age, run_id in enumerate(ids):
        os.utime(home / "runs" / run_id, (age, age))
    pin_run(store, pinned, True)
    name_run(store, named, "Mine")
    store.briefings.add(store.briefings.create(), {"runs": [briefed]})
    assert run(3) == reopened
    monkeypatch.setenv("STRESSBOARD_STORE_GB", str(5.5e-9 * store.runs.usage()[pinned][0]))
    newest = run(5)
    assert set(store.runs.ids()) == {*ids, newest} - {forgotten}
    monkeypatch.setenv("STRESSBOARD_STORE_GB", "1e-9")
    newest = run(6)
    assert set(store.runs.ids()) == {pinned, briefed, newest}


@pytest.mark.parametrize(
    "name", ["..", "../runs", "/etc", "0" * 16 + "-preview-../..", "0" * 16 + "\n"]
)
def test_no_run_id_leads_outside_the_store(home, name):
    (home / "runs").mkdir(parents=True)
    with pytest.raises(stressboard.InputError, match="No run with the id"):
        stressboard.load(name)
    Home(home).runs.delete(name)
    assert (home / "runs").is_dir()


def test_a_full_disk_is_named(home, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1e6))
    assert "disk is full (1 MB free)" in obstacle(Home(home))
