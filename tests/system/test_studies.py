"""Replays and sweeps, through the real launcher."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import stressboard
from benchmarks.harness import serve, wait_for
from components.models.registry import MODEL_PAGES
from components.widgets.page_charts import draw
from components.widgets.tabs import replay
from components.widgets.tabs import sensitivity as sweep
from estimation.analysis.chronology import PAPER_CHRONOLOGY
from estimation.analysis.roc import Policy
from runs.models.registry import MODELS
from runs.planning.plan import make_plan, plan_in, submit
from runs.storage.home import Home
from runs.studies.replay import threshold_at_the_time
from tests.support.files import QUICK, fred_file, use_home
from tests.support.jobs import cancel_monitors
from tests.support.pages import view


@pytest.fixture(scope="module")
def served(tmp_path_factory, quick_run):
    folder = tmp_path_factory.mktemp("studies") / "home"
    with serve(folder, "--workers=2") as server:
        cancel_monitors(folder)
        yield Home(folder)
    assert "Traceback" not in server.log.read_text()


@pytest.fixture
def home(served):
    with use_home(served.path):
        yield served


def finish(kind, shown, home):
    kind.study(shown).start(home)
    wait_for(lambda: not any(one.busy for one in kind.study(shown).members))
    return kind.study(shown)


@pytest.mark.parametrize(
    ("model", "end", "cut"),
    [("fastvar", "2008-09", "2008-09-30"), ("fci", "2008-09-26", "2008-09-26")],
)
@pytest.mark.parametrize("data", ["snapshot", "panel"])
def test_nothing_after_a_windows_end_reaches_it(model, end, cut, data, request):
    available, rng = (
        Home(request.getfixturevalue(f"{data}_home")).available_series(),
        np.random.default_rng(0),
    )
    spec = MODELS[model].build_spec("monitor", {"end": end, "ignore_later_data": True})

    def scrambled_after(day):
        def scramble(one):
            later = ~one.values.index.isin(one.ended_by(pd.Timestamp(day).date()).index)
            return replace(one, values=one.values * (1 + later * rng.random(len(later))))

        return make_plan(
            MODELS[model], spec, {key: scramble(one) for key, one in available.items()}
        ).id

    assert scrambled_after(cut) == scrambled_after("2100") != scrambled_after("2008-08-31")


def test_the_threshold_at_the_time_knows_nothing_of_the_crisis_under_way(fci_run):
    index = fci_run.table("index").set_index("date")["value"][:"2008-10"]
    tampered = index.where(index.index < "2002-08", 9.0)
    levels = [threshold_at_the_time(one, PAPER_CHRONOLOGY, Policy()) for one in (index, tampered)]
    assert levels[0] == levels[1]
    with pytest.raises(stressboard.InputError, match="No crisis in the chronology was over"):
        threshold_at_the_time(index[:"1974"], PAPER_CHRONOLOGY, Policy())


def test_a_replay_of_the_index_dates_its_first_warning(home):
    run = stressboard.run("fci", start="1990", end="2012", state_starts=1, tolerance=1e-5)
    shown = view(run, replay_start="2008-08", replay_end="2008-11", threshold=3.5)
    study = finish(replay, shown, home)
    table = draw(MODEL_PAGES["fci"], shown, "replay").table.set_index("date")
    assert list(table.index.day) == [29, 26, 31, 28]
    window = stressboard.run("fci", spec=None, **run.record["spec"] | study.members[2].changes)
    assert window.id == table["run"].iloc[2]
    assert table["value"].iloc[2] == pytest.approx(window.record["summary"]["index"])
    assert table["final"].equals(
        run.table("index").set_index("date")["value"][table.index].rename("final")
    )
    first = table.index[table["value"] >= 3.5][0]
    assert f"first warning came with the data to {first.day} {first:%B}" in replay.replay_sentence(
        shown, study
    )
    assert "too few to date" in replay.replay_sentence(
        shown, replace(study, members=[replace(study.members[0], run=None), *study.members[1:]])
    )


def test_a_replay_of_fastvar_gives_inclusion_by_window_and_owns_up_to_short_chains(home):
    shown = view(stressboard.run("fastvar", **QUICK), replay_start="2008-10", replay_end="2008-12")
    study = finish(replay, shown, home)
    assert "3 windows did not converge" in replay.replay_sentence(shown, study)
    assert len(study.outstanding) == 3
    table = draw(MODEL_PAGES["fastvar"], shown, "windows").table
    last = study.members[-1].run.table("inclusion")["probability"]
    assert list(table.loc[table["date"] == "2008-12-01", "probability"]) == list(last)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"replay_start": "1960", "replay_end": "1961"}, "must end within this run's sample"),
        ({"replay_start": "1990"}, "from 2 to 60 monthly windows"),
        ({"replay_start": "2011"}, "makes none"),
    ],
)
def test_impossible_windows_are_explained(quick_run, options, words):
    with pytest.raises(stressboard.InputError, match=words):
        replay.study(view(quick_run, **options))


def test_a_sweep_gives_each_values_own_run_and_how_far_the_finding_moves(home):
    shown = view(stressboard.run("varx", replications=100), sweep_values="2; 9")
    finish(sweep, shown, home)
    table = draw(MODEL_PAGES["varx"], shown, "sweep").table
    bad = table[table["measure"].str.contains("bad")].set_index("setting_value")["value"]
    direct = stressboard.run("varx", replications=100, lags=9).table("responses")
    expected = direct.query("variable == 'production' and case == '+4' and horizon == 12")
    assert (list(bad.index), bad[9]) == ([2, 5, 9], expected["value"].item())
    assert f"from {bad.min():.2f} to {bad.max():.2f}".replace("-", "−") in sweep.sweep_sentence(
        shown, table
    )


@pytest.mark.parametrize(("values", "words"), [("0,5", "Write values as"), ("5", "other than")])
def test_bad_values_to_sweep_are_explained(varx_run, values, words):
    with pytest.raises(stressboard.InputError, match=words):
        sweep.study(view(varx_run, sweep_values=values))


def test_a_run_that_someone_waits_for_overtakes_a_replay_which_can_be_cancelled(home):
    shown = view(stressboard.run("fastvar", **QUICK | {"thin": 20}))
    replay.study(shown).start(home)
    plan = plan_in(home, MODELS["varx"], MODELS["varx"].build_spec("monitor", {"seed": 7}))
    submit(home.jobs, plan)
    wait_for(lambda: plan.id in home.runs)
    assert len(replay.study(shown).finished) < 16
    replay.study(shown).cancel(home)
    assert home.jobs.active() == []


def test_a_study_refuses_data_that_have_changed_since_its_run(home, tmp_path):
    shown = view(stressboard.run("varx", replications=100, seed=3))
    unemployment = home.available_series()["UNRATE", "monthly"].values
    stressboard.import_data(fred_file(tmp_path, "UNRATE", unemployment * 1.01))
    with pytest.raises(stressboard.InputError, match="The data have changed"):
        sweep.study(shown).start(home)
