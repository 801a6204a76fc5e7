"""Replays, sensitivity studies and the model comparison, from Python."""

import pytest

import stressboard
from tests.support.files import QUICK

SMALL_INDEX = {"start": "1998", "end": "2010", "state_starts": 1, "tolerance": 1e-4, "lags": 2}


def test_a_replay_gives_each_windows_own_last_reading():
    run = stressboard.run("fci", **SMALL_INDEX)
    table = run.replay("2008-08", "2008-10", threshold=2.5).set_index("date")
    assert list(table.index.strftime("%m-%d")) == ["08-29", "09-26", "10-31"]
    changes = {"end": "2008-09-26", "ignore_later_data": True}
    window = stressboard.run("fci", **SMALL_INDEX | changes)
    assert table["value"]["2008-09-26"] == pytest.approx(window.record["summary"]["index"])
    assert list(table["alarm"]) == list(table["value"] >= 2.5)


def test_a_sensitivity_study_has_the_runs_that_one_would_make_by_hand():
    run = stressboard.run("varx", replications=50, lags=3)
    table = run.sensitivity("lags", [2])
    by_hand = stressboard.run("varx", replications=50, lags=2)
    assert dict(zip(table["setting_value"], table["run"], strict=True)) == {
        2: by_hand.id,
        3: run.id,
    }
    assert table["value"].iloc[0] == by_hand.finding.facts["effects"]["bad"]["value"]


@pytest.mark.long
def test_the_model_comparison_ranks_all_variants_by_their_stored_densities():
    run = stressboard.run("ms-sbvar", **QUICK | {"draws": 1000, "lags": 1})
    table = run.compare_models()
    assert len(table) == 12 and run.id in set(table["run"])
    assert table["behind"].dropna().is_monotonic_increasing and table["behind"].iloc[0] == 0
    evidence = stressboard.load(table["run"].iloc[0]).table("evidence").set_index("method")
    assert table["log_density"].iloc[0] == pytest.approx(evidence["log_density"]["bridge"])
    assert table.set_index("variant")["behind"]["constant"] > 20


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda run: run.replay(), "has no replay. Use fastvar or fci"),
        (lambda run: run.compare_models(), "has no variants. Use ms-sbvar"),
        (lambda run: run.sensitivity("shocked"), "cannot be varied"),
        (lambda run: run.sensitivity("lags", [0.5]), "whole number"),
    ],
)
def test_a_study_that_cannot_be_made_says_what_can(varx_run, call, words):
    with pytest.raises(stressboard.InputError, match=words):
        call(varx_run)
