"""The monitor's sentences stay true whatever the models say."""

from dataclasses import replace

import pandas as pd
import pytest

from components.pages.monitor.board_view import BoardView
from components.pages.monitor.briefing import standard_briefing
from components.pages.monitor.charts import CHARTS
from runs.findings.options import ScoringOptions
from runs.monitoring.monitors import Monitor, monitor_policy, monitors, set_monitor_policy
from runs.monitoring.verdict import judge
from runs.storage.home import Home

CALM, STRESS, BORDER = [0.9, 0.1, 0.1, 0.1], [0.1, 0.1, 0.9, 0.9], [0.1, 0.1, 0.1, 0.52]


@pytest.fixture
def stored(monitor_run, fci_run, ms_sbvar_run, stfm_run, varx_run):
    runs = (monitor_run, fci_run, ms_sbvar_run, stfm_run, varx_run)
    return {run.record["model"]: Monitor(run.record["model"], run._stored) for run in runs}


def board(stored, asked=None, **policy):
    return BoardView(stored, ScoringOptions(**policy), pd.Timestamp(asked) if asked else None)


def staged(stored, *paths, end="2020-04"):
    """The three models that read the regime, on made-up monthly probabilities."""
    made = board(stored)
    signals = dict(made.signals)
    del signals["varx"], signals["stfm"]
    for key, path in zip(list(signals), paths, strict=True):
        value = pd.Series(path, pd.date_range(end=end, periods=len(path), freq="MS"))
        table = pd.DataFrame({"value": value, "lower": value - 0.05, "upper": value + 0.05})
        signals[key] = replace(made.signals["fastvar"], table=table, trusted_to=value.index[-1])
    vars(made).update(signals=signals, moves=None)
    return made


@pytest.mark.parametrize(
    ("paths", "headline", "dissent"),
    [
        (
            [CALM] * 3,
            "was calm: all three models that read the regime have agreed since February",
            "",
        ),
        ([CALM, CALM, [0.1, 0.1, 0.48, 0.1]], "have agreed since April 2020", ""),
        ([STRESS] * 3, "was under stress: all three models", ""),
        ([[0.1] * 4] * 3, "have agreed since January 2020", ""),
        (
            [STRESS, [0.1, 0.1, 0.1, 0.9], CALM],
            "under stress by 2 of the 3 models that read the regime, which have agreed since April",
            "The MS-SBVAR has signalled calm since February 2020.",
        ),
        (
            [STRESS, CALM, BORDER],
            "the models disagreed on whether",
            "The weekly index has signalled stress since March 2020. FASTVAR has signalled calm "
            "since February 2020. The MS-SBVAR is too close to call.",
        ),
        (
            [BORDER] * 3,
            "could not clearly tell",
            "The weekly index, FASTVAR and the MS-SBVAR are too close to call.",
        ),
        ([CALM, CALM, BORDER], "calm by 2 of the 3", "The MS-SBVAR is too close to call."),
    ],
)
def test_the_headline_follows_the_votes(stored, paths, headline, dissent):
    made = staged(stored, *paths)
    assert judge(made).sentence.startswith("In April 2020 ")
    assert headline in judge(made).sentence
    assert judge(made).detail == dissent


def test_an_old_or_thin_reading_has_no_vote_and_is_named(stored):
    made = staged(stored, CALM, STRESS, STRESS)
    old = made.signals["fastvar"].table.shift(-12, "MS")
    made.signals["fastvar"] = replace(made.signals["fastvar"], table=old)
    made.signals["ms-sbvar"] = replace(made.signals["ms-sbvar"], trusted_to=pd.Timestamp("2020-01"))
    assert "was calm by the weekly index alone" in judge(made).sentence
    said = judge(made).warnings
    assert "Too old to be counted: FASTVAR." in said
    assert "On too few data to be counted: the MS-SBVAR." in said
    assert said[0].startswith("The data are stale")


def test_a_voter_that_lags_is_owned_up_to_in_the_headline(stored):
    made = staged(stored, *[CALM] * 3)
    earlier = made.signals["fastvar"].table.shift(-2, "MS")
    made.signals["fastvar"] = replace(made.signals["fastvar"], table=earlier)
    assert judge(made).sentence.startswith("On the latest readings, to April 2020,")


def test_the_stfm_is_read_but_has_no_vote(stored):
    past = board(stored, "2009-02-28")
    reading = past.readings["stfm"]
    assert (reading.state, reading.counts) == ("stress", False)
    assert "one observed series" in reading.why
    assert "all three models that read the regime" in judge(past).sentence
    assert "STFM" not in " ".join(judge(board(stored)).warnings)


def test_fresh_data_are_not_called_stale(stored):
    made = staged(stored, *[CALM] * 3, end=f"{pd.Timestamp.today():%Y-%m}")
    assert judge(made).warnings == ["All series come from the bundled snapshot."]


def test_unconverged_outdated_and_missing_runs_are_named(stored, quick_run):
    stored["fastvar"] = Monitor("fastvar", quick_run._stored, current=False)
    stored["stfm"] = Monitor("stfm", None)
    assert judge(board(stored)).warnings[-3:] == [
        "Provisional, for want of convergence: FASTVAR.",
        "Still on earlier data: FASTVAR.",
        "Without a result: the STFM.",
    ]


def test_october_2008_by_todays_estimates(stored, fci_run):
    past = board(stored, "2008-10-31")
    assert "In October 2008 the financial system was under stress" in judge(past).sentence
    assert "by today's estimates" in judge(past).warnings[0]
    index = fci_run.table("index").set_index("date")["value"]
    assert past.readings["fci"].value == index["2008-10-31"]
    assert past.moves["value"].sum() == pytest.approx(index["2008-10-31"] - index["2008-10-03"])
    assert CHARTS["index"](past).table["date"].max() == pd.Timestamp("2008-10-31")


def test_dates_beyond_the_samples(stored):
    assert judge(board(stored, "1950")).sentence.startswith("No model has a reading")
    assert "stale" not in " ".join(judge(board(stored, "1965")).warnings)
    assert judge(board(stored, "2100")).sentence == judge(board(stored)).sentence


def test_the_index_is_read_by_the_analysts_threshold(stored, home):
    set_monitor_policy(Home(home), ScoringOptions(threshold=-3))
    made = BoardView(stored, monitor_policy(Home(home)), pd.Timestamp("2019-06-28"))
    usual = board(stored, "2019-06-28")
    assert (usual.readings["fci"].state, made.readings["fci"].state) == ("calm", "stress")
    spells = CHARTS["timeline"](made).table.query("model == 'Weekly FCI' and kind == 'signal'")
    assert len(spells) == 1


def test_the_monitors_are_queued_quickest_first_and_a_cancel_is_respected(home):
    assert not any(one.run for one in monitors(Home(home)).values())
    jobs = Home(home).jobs.active()
    assert [job.model for job in jobs] == ["varx", "fci", "ms-sbvar", "stfm", "fastvar"]
    Home(home).jobs.cancel(jobs[0].id)
    assert not monitors(Home(home))["varx"].job.active


def test_a_model_that_doubts_its_own_regimes_has_no_vote(stored):
    run = stored["fastvar"].run
    summary = run.record["summary"] | {"loadings_contradict_catalogue": True}
    stored["fastvar"] = Monitor("fastvar", replace(run, record=run.record | {"summary": summary}))
    made = board(stored, "2009-02-28")
    assert "both models with a usable reading" in judge(made).sentence
    assert "FASTVAR is not counted. Indicators that usually" in judge(made).warnings[-1]


def test_a_damaged_run_leaves_the_others_and_the_briefing(stored, tmp_path):
    undamaged = judge(board(stored)).sentence
    stored["varx"] = Monitor("varx", replace(stored["varx"].run, folder=tmp_path))
    stored["fci"] = replace(
        stored["fci"], previous=replace(stored["fci"].run, record={"id": "0" * 16})
    )
    made = board(stored)
    assert "cannot be read" in made.fault("varx")
    briefing = standard_briefing(made)
    assert undamaged in briefing.summary[0]
    assert "A chart is left out" in briefing.summary[-1]
    assert all("bundled snapshot" in " ".join(one.warnings) for one in briefing.exhibits)
