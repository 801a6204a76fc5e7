"""The index on real data, its settings and its inputs."""

import numpy as np
import pandas as pd
import pytest

import stressboard
from estimation.fci.spec import FciSpec
from tests.runs.models.test_fastvar import has_note, monthly
from tests.support.files import fred_file, use_home

SMALL = {
    "start": "2000-01",
    "end": "2012-12",
    "state_starts": 2,
    "indicators": "paper_spread,quality_spread,equity_volatility,equity_gap,money_change",
}


def run(**settings):
    return stressboard.run("fci", **SMALL | settings)


def scores(result):
    return result.record["summary"]["benchmark_correlation"], result.record["summary"]["auc"]


@pytest.mark.long
def test_history_on_the_full_panel_tracks_the_nfci_without_using_it(panel_home):
    with use_home(panel_home):
        result = stressboard.run("fci", preset="history")
    assert result.converged
    assert np.all(np.array(scores(result)) >= (0.90, 0.88))
    assert result.record["summary"]["indicators"] >= 40
    assert not {"NFCI", "ANFCI", "STLFSI4", "CISS"} & {
        one["series"] for one in result.record["inputs"]
    }
    assert set(result.table("loadings")["frequency"]) == {"weekly", "monthly", "quarterly"}


def test_history_on_the_snapshot_alone(history_run):
    assert history_run.converged
    assert scores(history_run) == pytest.approx((0.906, 0.869), abs=0.001)
    index = history_run.table("index").set_index("date")
    assert (index.index[0], index.index[-1]) == (
        pd.Timestamp("1973-01-05"),
        pd.Timestamp("2026-07-31"),
    )
    assert (index["value"].mean(), index["value"].std()) == pytest.approx((0, 1))
    assert index["first_seen"].iloc[-1] == pytest.approx(index["value"].iloc[-1], abs=1e-8)
    regime = history_run.table("regime").query("regime == 'stress'")
    stress = regime.set_index("date")["probability"]
    assert stress["2008-09":"2008-12"].mean() > 0.8 > 0.2 > stress["2004":"2006"].mean()


@pytest.mark.parametrize("settings", [{}, {"preset": "paper"}, {"adjusted": True}], ids=str)
@pytest.mark.long
def test_on_real_data_em_converges_and_never_falls(panel_home, settings):
    with use_home(panel_home):
        result = stressboard.run("fci", **settings)
    assert result.converged
    assert result.table("objective")["value"].diff().min() > -1e-7


def test_contributions_add_up_for_the_level_and_every_change(fci_run):
    index = fci_run.table("index").set_index("date")["value"]
    by_indicator = fci_run.table("contributions").groupby("date")["value"].sum()
    np.testing.assert_allclose(by_indicator, index, atol=1e-9)
    history = fci_run.table("history").pivot(index="date", columns="component", values="value")
    assert set(history) == {"Money markets", "Debt and equity", "Banking", "observed"}
    np.testing.assert_allclose(history.drop(columns="observed").sum(axis=1), index, atol=1e-9)
    changes = fci_run.table("changes").groupby("weeks")["value"].sum()
    np.testing.assert_allclose(
        changes, [index.iloc[-1], *(index.diff(n).iloc[-1] for n in (1, 4, 13))], atol=1e-9
    )


def parameters(result, prefix):
    table = result.table("parameters")
    return table["value"][table["name"].str.startswith(prefix)].to_numpy()


def differs(result, table="index", column="value", **base):
    return not np.allclose(
        result.table(table)[column], run(**base).table(table)[column], atol=1e-7, rtol=0
    )


PANDEMIC = {"adjusted": True, "end": "2022-06"}
COPIES = {"indicators": SMALL["indicators"] + ",financial_paper_spread"}
CREDIT = {"indicators": SMALL["indicators"] + ",loan_change", "end": "2008-10"}
LATE = {"indicators": SMALL["indicators"] + ",bank_share_gap", "start": "1985", "end": "1994"}
BLIND = {"indicators": "paper_spread,equity_volatility,equity_gap", "end": "2026-06"}
CASES = [
    ({"start": "", "usual_start": "2005"}, lambda r: r.record["spec"]["start"] == "2005-01-07"),
    (
        {"start": "", "end": "1992", "early_start": "1985"},
        lambda r: r.record["spec"]["start"] == "1985-01-04",
    ),
    (
        LATE | {"fewest_years": 0},
        lambda r: len(r.table("loadings")) == len(run(**LATE).table("loadings")) + 1,
    ),
    (
        COPIES | {"count_copies_once": False},
        lambda r: has_note(r, "Counted twice") and differs(r) and not differs(run(**COPIES)),
    ),
    (
        CREDIT | {"keep_directions": False},
        lambda r: parameters(r, "loading[loan") > 0 == parameters(run(**CREDIT), "loading[loan"),
    ),
    (
        BLIND | {"states_skip_blind": False},
        lambda r: differs(r, "regime", "probability", **BLIND) and not differs(r, **BLIND),
    ),
    (
        {"as_of": "2009-07-15", "end": ""},
        lambda r: "2009-06" < r.record["spec"]["end"] < "2009-07-16",
    ),
    (
        {"indicators": "baa_spread,funds_spread,prime_spread", "end": "", "last_percent": 67},
        lambda r: r.record["spec"]["end"] == "2022-09-30",
    ),
    ({"start": "2004", "end": "2008Q4"}, lambda r: len(r.table("index")) == 5 * 52 + 1),
    ({"indicators": "BAA,prime_spread"}, lambda r: len(r.table("loadings")) == 2),
    (
        {"estimator": "likelihood"},
        lambda r: parameters(r, "noise").min() < 0.5 * parameters(run(), "noise").min(),
    ),
    ({"pooling": 0.99}, lambda r: np.ptp(parameters(r, "noise")) < 0.02),
    (
        {"lag_sd": 0.001, "lags": 4},
        lambda r: np.allclose(parameters(r, "lag["), [1, 0, 0, 0], atol=0.005),
    ),
    ({"state_lags": 0}, lambda r: len(parameters(r, "state_lag")) == 0),
    ({"iterations": 2}, lambda r: not r.converged and len(r.table("objective")) == 3),
    ({"tolerance": 0.01}, lambda r: len(r.table("objective")) < len(run().table("objective"))),
    ({"seed": 5, "state_starts": 1}, lambda r: differs(r, "regime", "upper") and not differs(r)),
    ({"adjusted": True}, differs),
    (
        {"ignore_later_data": True},
        lambda r: max(one["last_date"] for one in r.record["inputs"]) == "2012-12-28",
    ),
    (PANDEMIC | {"pandemic": False}, lambda r: differs(r, **PANDEMIC)),
    (
        PANDEMIC | {"pandemic_start": "2020-04", "pandemic_end": "2020-08"},
        lambda r: has_note(r, "April 2020 to August 2020"),
    ),
]


def test_the_cases_cover_every_setting():
    assert {key for settings, _ in CASES for key in settings} == set(FciSpec.settings())


@pytest.mark.parametrize(("settings", "holds"), CASES, ids=[",".join(case[0]) for case in CASES])
@pytest.mark.usefixtures("shared_home")
def test_a_setting_has_its_effect(settings, holds):
    assert holds(run(**settings))


def test_an_empty_or_constant_indicator_is_left_out_with_a_note(tmp_path):
    stressboard.import_data(
        fred_file(tmp_path, "FLAT", np.ones(500)), fred_file(tmp_path, "OLD", np.arange(60.0))
    )
    result = run(indicators=SMALL["indicators"] + ",FLAT,OLD")
    assert has_note(result, "as constant in the sample: FLAT")
    assert has_note(result, "fewer than 12 values in the sample: OLD")
    assert not differs(result)


def test_the_units_and_sign_of_an_indicator_do_not_change_the_index(tmp_path):
    indicators = SMALL["indicators"] + ",MPRIME"
    usual = run(indicators=indicators).table("index")["value"]
    stressboard.import_data(fred_file(tmp_path, "MPRIME", 7 - 1000 * monthly("MPRIME")))
    np.testing.assert_allclose(run(indicators=indicators).table("index")["value"], usual, atol=1e-6)


@pytest.mark.usefixtures("shared_home")
def test_a_dominant_indicator_is_named():
    assert (
        run(estimator="likelihood").record["summary"]["dominant_indicator"] in SMALL["indicators"]
    )


def test_a_sample_that_the_chronology_cannot_score_still_gives_an_index():
    result = run(start="2012-01", end="2020-12")
    assert has_note(result, "has no crisis within this sample")
    assert "roc" not in result.table_names
    assert len(result.figure("index").data) >= 4


@pytest.mark.parametrize(
    ("settings", "setting", "cause"),
    [
        ({"indicators": "paper_spread,NFCI"}, "indicators", "published stress index"),
        *(
            ({"indicators": f"paper_spread,{key}"}, "indicators", "made from A?NFCI, a published")
            for key in ("level(NFCI)", "nfci", "change(nfci)", "financial_conditions")
        ),
        ({"indicators": "paper_spread,ciss"}, "indicators", "published stress index"),
        ({"indicators": "paper_spread,NOPE"}, "indicators", "'NOPE' is neither"),
        ({"indicators": "paper_spread,sentiment"}, "indicators", "the index needs two"),
        ({"start": "2011-01"}, "start", "needs 156"),
        ({"start": "1800"}, "start", "first indicator begins"),
        (
            {"adjusted": True, "pandemic_start": "1999", "pandemic_end": "2013"},
            "pandemic_start",
            "too few",
        ),
        ({"end": "2040"}, "end", "last indicator stops"),
        ({"adjusted": True, "start": "1955"}, "adjusted", "runs from April 1959"),
    ],
)
def test_a_bad_request_names_its_cause(settings, setting, cause):
    with pytest.raises(stressboard.InputError, match=cause) as caught:
        run(**settings)
    assert caught.value.setting == setting


def warnings_of(result):
    return " ".join(result.finding.warnings)


def test_a_marker_that_hardly_loads_does_not_set_the_sign(tmp_path):
    spread, noise = (
        monthly("BAA") - monthly("AAA"),
        np.random.default_rng(0).normal(0, 0.1, (3, 1245)),
    )
    stressboard.import_data(*(fred_file(tmp_path, f"S{i}", spread + noise[i]) for i in range(3)))
    for marker in ("bank_credit_change", "equity_return", "prime_spread"):
        result = run(indicators=f"S0,S1,S2,{marker}")
        assert result.table("index").set_index("date")["value"]["2008-12"].min() > 2
    assert has_note(run(indicators="S0,S1,S2"), "S0 is taken to rise under stress")


def test_an_index_without_weekly_or_current_data_comes_with_a_warning():
    assert "Too little of the index is weekly" in warnings_of(
        run(indicators="paper_spread,funds_spread")
    )
    stale = run(
        indicators="quality_spread,equity_volatility,equity_gap,long_yield_change", end="2025"
    )
    assert "latest weeks are unreliable" in warnings_of(stale)
    assert warnings_of(run()) == ""


def test_the_same_values_under_two_names_count_once():
    assert has_note(run(indicators="paper_spread,equity_gap,funds_rate,FEDFUNDS"), "would repeat")
