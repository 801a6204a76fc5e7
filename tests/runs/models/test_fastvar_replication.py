"""The presets on real data."""

import numpy as np
import pandas as pd
import pytest

import stressboard
from tests.support.files import use_home
from tests.support.pages import finding

pytestmark = pytest.mark.long


def stress(run):
    return run.table("regime").query("regime == 'stress'").set_index("date")["probability"]


@pytest.fixture(scope="module")
def paper(panel_home):
    with use_home(panel_home):
        return stressboard.run("fastvar", "paper")


def test_paper_uses_all_its_series_and_converges(paper):
    assert paper.converged
    assert paper.record["notes"] == []
    assert (len(paper.table("index")), len(paper.table("inclusion"))) == (373, 18)
    assert not any(step["failed"] for step in paper.record["steps"])


def test_paper_finds_the_crisis_and_the_calm_before_it(paper):
    assert stress(paper)["2008-12":"2009-05"].min() >= 0.9
    assert stress(paper)["2005":"2006"].max() <= 0.2


def test_paper_responses_are_deeper_in_stress(paper):
    trough = paper.table("responses").groupby(["variable", "case"])["value"].min()
    assert -1.0 <= trough["production_growth", "stress"] <= -0.4
    assert -0.35 <= trough["inflation", "stress"] <= -0.10
    assert trough["inflation", "stress"] < trough["inflation", "calm"]


def test_a_sample_without_the_pandemic_has_no_part_for_it(paper):
    assert "pandemic" not in set(paper.table("history")["component"])


def test_with_independent_errors_the_factor_is_nearly_the_anchor(paper):
    anchor = paper.posterior()["observed_data"]["financial"].sel(series="baa_spread")
    assert np.corrcoef(paper.table("index")["value"], anchor)[0, 1] > 0.98


def test_the_funds_rate_falls_for_long_and_less_in_stress_as_in_figure_8(panel_home):
    with use_home(panel_home):
        run = stressboard.run("fastvar", "paper-funds-rate")
    assert run.converged
    assert stress(run)["2008-12":"2009-05"].min() >= 0.9
    rate = run.table("responses").query("variable == 'funds_rate' and horizon >= 6")
    rate = rate.pivot(index="horizon", columns="case", values="value")
    assert (rate["calm"] < np.minimum(rate["stress"], 0)).all()


@pytest.fixture(scope="module")
def panel_run(panel_home):
    with use_home(panel_home):
        return stressboard.run("fastvar")


@pytest.fixture(params=["panel_run", "monitor_run"])
def either_run(request):
    return request.getfixturevalue(request.param)


def test_monitor_converges_on_the_full_panel_and_reads_both_crises(panel_run):
    assert panel_run.converged
    assert min(stress(panel_run)[year].max() for year in ("2008", "2020")) > 0.9
    assert not finding(panel_run).facts["blind"]
    inclusion = panel_run.table("inclusion").set_index("series")["probability"]
    assert inclusion[["ten_year_spread", "money_growth"]].max() < 0.5


def test_monitor_converges_on_the_snapshot_alone(monitor_run):
    assert monitor_run.converged
    assert stress(monitor_run).index[-1] == pd.Timestamp("2026-07-01")
    assert stress(monitor_run)["2008-12":"2009-05"].min() >= 0.9


def test_bands_widen_after_the_anchor_stops_and_a_note_says_why(monitor_run):
    index = monitor_run.table("index").set_index("date")
    width = index["upper"] - index["lower"]
    assert width["2024":].mean() > 1.2 * width["2017":"2019"].mean()
    assert any("stops in September 2022" in note for note in monitor_run.record["notes"])
    assert finding(monitor_run).facts["trusted_to"] == "2022-09-01"


def test_larger_shocks_lower_production_more(either_run):
    tables = [either_run.table("responses", shock=size, horizon=12) for size in (1, 3, 5)]
    rows = pd.concat(tables).query("variable == 'production_growth' and horizon == 12")
    for column in ("value", "cumulative_value"):
        assert (np.diff([0, *rows.query("case == 'calm'")[column]]) < 0).all()
        assert rows.query("case == 'stress'")[column].max() <= 0


def test_the_decomposition_adds_up_and_stays_on_the_scale_of_the_data(either_run):
    history = either_run.table("history").query("variable == 'production_growth'")
    parts = history.pivot(index="date", columns="component", values="value")
    data = either_run.posterior()["observed_data"]["macro"].to_pandas()["production_growth"]
    total = parts.drop(columns="observed").sum(axis="columns")
    np.testing.assert_allclose(total, data[parts.index], rtol=0, atol=1e-8)
    assert parts["baseline"].abs().max() < 10
    june = history.set_index(["component", "date"]).loc["financial", pd.Timestamp("2009-06")]
    assert june["lower_90"] < june["upper_90"] < min(0, june["lower_90"] + 40)
