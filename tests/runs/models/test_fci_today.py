"""The weekly index of today's system: its scores, its inputs, and knowing when it is blind."""

import numpy as np
import pandas as pd
import pytest

import stressboard
from estimation.analysis.roc import Scoring
from runs.findings.movement import Movement
from runs.models.fci.movers import movers
from runs.models.registry import MODELS
from runs.storage.chronologies import built_in_chronologies
from tests.runs.models.test_fastvar import has_note, monthly
from tests.runs.models.test_fci import SMALL, run
from tests.support.files import fred_file, shared_data, use_home
from tests.support.pages import view


def by_date(result, table="index"):
    return result.table(table).set_index("date")


def market_stress_area(result):
    crises = built_in_chronologies()["Market stress"]
    return Scoring.of(by_date(result)["value"]["1998":], crises).area_summary["auc"]


@pytest.mark.long
def test_on_the_full_panel_it_finds_market_stress_and_tracks_the_published_indexes(panel_home):
    with use_home(panel_home):
        result = stressboard.run("fci")
    assert result.converged
    assert market_stress_area(result) >= 0.96
    own, panel = by_date(result)["value"]["2010":].resample("MS").mean(), shared_data("panel")
    for path in (panel / "NFCI.csv", panel / "STLFSI4.csv", shared_data("downloads/ofr_fsi.csv")):
        published = pd.read_csv(path, index_col=0, parse_dates=True).iloc[:, 0]
        assert own.corr(published.resample("MS").mean()) >= 0.8, path.name


def test_on_the_snapshot_it_finds_market_stress_and_stress_never_eases_it(fci_run):
    assert fci_run.converged and fci_run.record["spec"]["start"] == "1990-01-05"
    assert market_stress_area(fci_run) >= 0.95
    loadings, about = fci_run.table("loadings"), fci_run.record["variables"]
    signs = np.array([about[key]["stress_sign"] for key in loadings["series"]])
    assert signs.all() and (signs * loadings["loading"] >= 0).all()


@pytest.mark.parametrize(("end", "start"), [("1985-12", "1973-01-05"), ("1997-12", "1990-01-05")])
def test_an_early_end_still_gives_a_reading(end, start):
    result = stressboard.run("fci", end=end, ignore_later_data=True, state_starts=2)
    assert result.record["spec"]["start"] == start
    assert result.record["summary"]["benchmark_correlation"] > 0.5
    assert not result.record["summary"]["thinly_covered"]


@pytest.mark.parametrize("fixture", ["fci_run", "history_run"])
def test_it_is_blind_once_the_snapshots_weekly_data_end(request, snapshot_home, fixture):
    result = request.getfixturevalue(fixture)
    with use_home(snapshot_home):
        signal, finding = MODELS["fci"].read(view(result)), result.finding
    index = by_date(result)
    assert pd.Timestamp("2022-09") < signal.trusted_to < pd.Timestamp("2023-02")
    assert index["information"]["2023-02":].max() < 0.6 < index["information"]["1995":"2021"].min()
    assert signal.states[-1] == finding.facts["level"] == "unclear"
    assert finding.facts["movement"]["mover"] is None


@pytest.mark.usefixtures("shared_home")
def test_the_last_good_reading_owes_nothing_to_the_weeks_after_it():
    result = run(indicators="paper_spread,equity_volatility,equity_gap", end="2026-06")
    (values,) = (one.values for one in result.finding.doubts if one.kind == "few_data")
    row = by_date(result).loc[values["last_date"]]
    assert values["index"] == row["first_seen"] != pytest.approx(row["value"], abs=1e-3)


@pytest.mark.usefixtures("shared_home")
def test_an_indicator_that_had_stopped_is_never_the_mover():
    result = run(indicators=SMALL["indicators"] + ",mortgage_spread", end="2020-12")
    for date, reporting in (("2016-09-30", True), ("2016-10-28", False), ("2020-12-25", False)):
        parts = movers(view(result), pd.Timestamp(date))
        assert parts.set_index("series")["reporting"]["mortgage_spread"] == reporting
        led = parts.assign(value=np.where(parts["series"] == "mortgage_spread", 1, 0.01))
        assert (Movement.of(result._stored, led).mover is not None) == reporting


def test_a_near_copy_is_used_only_where_the_better_series_is_missing(tmp_path):
    spread = monthly("BAA") - monthly("AAA")
    noise = np.random.default_rng(0).normal(0, 0.01, len(spread))
    older = (5 - 2 * (spread + noise)).where(spread.index < "2010")
    newer = spread.where(spread.index >= "2005")
    stressboard.import_data(
        fred_file(tmp_path, "OLDER", older), fred_file(tmp_path, "NEWER", newer)
    )
    result = run(indicators="OLDER,NEWER,equity_gap")
    spans = result.table("loadings").set_index("series")
    assert spans["end"]["OLDER"] == pd.Timestamp("2004-12-31") < spans["start"]["NEWER"]
    assert has_note(result, "OLDER is a near copy of NEWER")


@pytest.mark.usefixtures("shared_home")
def test_two_copies_alone_still_run():
    assert has_note(run(indicators="paper_spread,financial_paper_spread"), "Counted twice")


def test_a_wrong_sign_is_owned_up_to_and_does_not_turn_the_heat_map(history_run):
    (wrong,) = (one for one in history_run.finding.doubts if one.kind == "wrong_sign")
    assert "loan_change" in wrong.values["series"]
    heat = by_date(history_run, "readings").query("series == 'loan_change'")["value"]
    assert heat["2009"].mean() > 1  # Loans were shrinking.


def test_a_published_index_is_refused_in_any_version(tmp_path):
    stressboard.import_data(fred_file(tmp_path, "STLFSI2", monthly("BAA")))
    with pytest.raises(stressboard.InputError, match="made from STLFSI2"):
        run(indicators="paper_spread,change(STLFSI2)")


@pytest.mark.usefixtures("shared_home")
def test_explained_variance_is_the_fit_of_each_indicator():
    result = run()
    index, explained = by_date(result)["value"], result.table("explained").set_index("series")
    data = result.posterior()["observed_data"]["indicators"].to_pandas()
    loadings = result.table("loadings").set_index("series")["loading"]
    by_month = index.groupby(index.index.to_period("M")).transform("mean")
    for key, fitted in (("equity_gap", index), ("quality_spread", by_month)):
        residual = data[key] / data[key].std() - loadings[key] * fitted
        assert explained["explained"][key] == pytest.approx(1 - residual.var())


@pytest.mark.usefixtures("shared_home")
def test_the_component_is_the_first_principal_one():
    result = run(indicators="equity_volatility,equity_gap,bank_share_volatility")
    data = result.posterior()["observed_data"]["indicators"].to_pandas()
    first = np.linalg.svd((data - data.mean()) / data.std(), full_matrices=False)[0][:, 0]
    table = result.table("component")
    assert abs(np.corrcoef(first, table["component"])[0, 1]) == pytest.approx(1)
    assert table["component"].corr(table["value"]) > 0.9
