"""Two runs on one chart, and the names, pins and briefings that keep runs."""

import json
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import stressboard
from components.models.registry import MODEL_PAGES
from components.pages.run_names import differences
from components.reports.content import Exhibit
from components.widgets.page_charts import draw, exhibit_of
from runs.storage.home import Home
from runs.storage.labels import delete_runs, labels, name_run, pin_run
from tests.support.files import QUICK, use_home
from tests.support.pages import view

OTHERS = {
    "fastvar": QUICK | {"start": "1990", "macro": "production_growth"},
    "fci": {"start": "1995", "pooling": 0.2, "state_starts": 1},
    "ms-sbvar": QUICK | {"lags": 2},
    "stfm": QUICK | {"lags": 2},
    "varx": {"lags": 3, "replications": 100},
}


@pytest.fixture(params=OTHERS)
def pair(request, snapshot_home):
    name = "monitor" if request.param == "fastvar" else request.param.replace("-", "_")
    run = request.getfixturevalue(f"{name}_run")
    with use_home(snapshot_home):
        yield run, stressboard.run(request.param, **OTHERS[request.param])


def numbers(trace):
    return json.dumps(trace.get("z") or trace["x" if trace.get("orientation") == "h" else "y"])


def test_every_chart_draws_the_other_runs_own_numbers(pair):
    run, other = pair
    page = MODEL_PAGES[run.record["model"]]
    for key in set(page.own_charts) - {"state"}:
        alone, theirs = (draw(page, view(one), key) for one in pair)
        both = draw(page, view(run, compare=other.id), key)
        assert set(both.table["of_run"]) == {run.id, other.id}, key
        own, added = (
            both.figure["data"][: len(alone.figure["data"])],
            both.figure["data"][len(alone.figure["data"]) :],
        )
        if own[0]["type"] == "heatmap":
            row = theirs.figure["data"][0]["ids"].index(own[0]["ids"][0])
            assert own[0]["z"][1][-24:] == theirs.figure["data"][0]["z"][row][-24:]
            continue
        assert own == alone.figure["data"] and added, key
        known = list(map(numbers, theirs.figure["data"]))
        assert all(numbers(t) in known or t.get("orientation") == "h" for t in added), key


def test_bars_are_matched_by_series_and_panels_by_variable(monitor_run, snapshot_home):
    with use_home(snapshot_home):
        other = stressboard.run("fastvar", **OTHERS["fastvar"])
        page, compared = MODEL_PAGES["fastvar"], view(monitor_run, compare=other.id)
        own, bars = (draw(page, compared, "inclusion").figure["data"][i] for i in (1, -2))
        responses = draw(page, compared, "responses")
    loadings = other.table("inclusion").set_index("series")["loading"]
    for row, value in zip(bars["y"], bars["x"], strict=True):
        assert value == pytest.approx(loadings[own["ids"][int(row)]], abs=1e-4)
    overlaid = {t["xaxis"] for t in responses.figure["data"] if "compared" in t["name"]}
    assert overlaid == {"x", "x3"}
    assert "Only panels that both runs have" in responses.note
    inflation = monitor_run.record["variables"]["inflation"]["name"]
    rows = differences(monitor_run._stored, other._stored)
    assert ("Start", "September 1981", "January 1990") in rows
    assert ("Macro variables", f"2 series, with {inflation}", "1 series") in rows


def test_a_run_of_another_model_cannot_be_compared(varx_run, fci_run):
    with pytest.raises(stressboard.InputError, match="another model"):
        varx_run.figure("shocks", compare=fci_run.id)


@pytest.fixture
def exhibit():
    shown = view(stressboard.run("varx", replications=100))
    page = MODEL_PAGES["varx"]
    return exhibit_of(page, shown, draw(page, shown, "shocks"))


def test_pins_and_briefings_protect_a_run_and_an_exhibit_is_kept_whole(home, exhibit):
    home, (run_id,) = Home(home), exhibit.runs
    name_run(home, run_id, " =1+1  <b> ")
    pin_run(home, run_id, True)
    assert vars(labels(home)[run_id]) == {"name": "=1+1 <b>", "pinned": True}
    with pytest.raises(stressboard.InputError, match="is pinned"):
        delete_runs(home, [run_id])
    pin_run(home, run_id, False)
    key = home.briefings.create()
    home.briefings.add(key, exhibit.as_data())
    with pytest.raises(stressboard.InputError, match="is in the briefing"):
        delete_runs(home, [run_id])

    (item,) = home.briefings.get(key)["items"]
    kept = Exhibit.from_data(home.briefings.exhibit(item["id"]))
    pd.testing.assert_frame_equal(kept.chart.table, exhibit.chart.table, check_dtype=False)
    assert (kept.finding, kept.source) == (exhibit.finding, exhibit.source)
    home.briefings.remove(key, item["id"])
    delete_runs(home, [run_id])
    assert home.runs.ids() == []


def test_simultaneous_additions_to_a_briefing_all_count(home):
    store = Home(home).briefings
    key = store.create()
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda i: store.add(key, {"runs": [str(i)]}), range(16)))
    first, second, *_ = items = store.get(key)["items"]
    assert len(items) == 16
    store.move(key, first["id"], 1)
    store.write(key, first["id"], "Second now")
    assert store.get(key)["items"][:2] == [second, first | {"comment": "Second now"}]
    with pytest.raises(stressboard.InputError, match="Shorten it"):
        store.write(key, first["id"], "x" * 601)
