import numpy as np
import pandas as pd
import pytest

import stressboard
from runs.models.registry import MODELS
from runs.planning.plan import plan_in
from runs.storage.home import Home
from tests.support.files import fred_file
from tests.support.jobs import plan


@pytest.fixture
def odd_series(tmp_path):
    noise = np.random.default_rng(0).standard_normal(560)
    short_gap, long_gap = noise.copy(), noise.copy()
    short_gap[240:242] = long_gap[240:243] = np.nan
    series = {"FLAT": np.full(560, 2.5), "SHORT_GAP": short_gap, "LONG_GAP": long_gap}
    stressboard.import_data(*(fred_file(tmp_path, *item) for item in series.items()))


REFUSED = [
    ({"start": "2015-01", "end": "2010-01"}, "start", "start before it ends"),
    ({"start": "1900-01"}, "start", "begins in January 1960"),
    ({"start": "2040-01"}, "start", "stops in July 2026"),
    ({"end": "2040-01"}, "end", "stops in July 2026"),
    ({"start": "2010-01", "end": "2012-01"}, "start", "needs 60"),
    ({"start": "2020-04", "end": "2020-10"}, "start", "needs 60"),
    ({"start": "2008-13"}, "start", "must be a date such as"),
    ({"pandemic_start": "2022-01"}, "pandemic_start", "after it ends"),
    ({"inclusion_probability": 1.5}, "inclusion_probability", "number from .* not 1.5"),
    ({"tightness": "nan"}, "tightness", "must be a number"),
    ({"tightness": ""}, "tightness", "must be a number"),
    ({"lags": "2.5"}, "lags", "whole number from 1 to 12"),
    ({"lags": True}, "lags", "whole number"),
    ({"errors": "ar2"}, "errors", "independent or ar1"),
    ({"threshold_lower": 95}, "threshold_lower", "below its highest"),
    ({"threshold": 9}, "threshold", "leaves one regime empty"),
    ({"tightnes": 1}, None, "Did you mean 'tightness'"),
    ({"macro": "indpro"}, "macro", "Did you mean 'INDPRO'"),
    ({"macro": "GDPC1"}, "macro", "monthly or finer"),
    ({"macro": "inflation,inflation"}, "macro", "each series once"),
    ({"macro": []}, "macro", "from 1 to 6 series"),
    ({"macro": "FLAT"}, "macro", "FLAT is constant at 2.5"),
    ({"macro": "LONG_GAP"}, "macro", "LONG_GAP has no value from January 2000 to March 2000"),
    ({"financial": "baa_spread,NOPE"}, "financial", "'NOPE' is neither"),
    ({"financial": "baa_spread,FLAT"}, "financial", "FLAT is constant"),
    ({"financial": "vix"}, "anchor", "not among the financial indicators"),
    ({"anchor": "sentiment"}, "anchor", "UMCSENTx"),
]


@pytest.mark.usefixtures("odd_series")
@pytest.mark.parametrize(
    ("settings", "setting", "cause"), REFUSED, ids=[str(r[0]) for r in REFUSED]
)
def test_a_bad_request_names_its_cause_and_its_control(settings, setting, cause):
    with pytest.raises(stressboard.InputError, match=cause) as caught:
        plan(**settings)
    assert caught.value.setting == setting


@pytest.mark.usefixtures("odd_series")
def test_a_short_gap_is_interpolated_and_noted():
    resolved = plan(macro="SHORT_GAP").resolved
    values = resolved.inputs.frames["macro"]["SHORT_GAP"]["1999-12":"2000-03"]
    np.testing.assert_allclose(values, np.linspace(values.iloc[0], values.iloc[-1], 4))
    assert (
        "SHORT_GAP has no value for January 2000 to February 2000; it is interpolated."
        in resolved.notes
    )


def test_stand_ins_absences_and_repeats_are_noted():
    resolved = plan(financial="baa_spread,vix,sentiment,ted_spread,paper_spread").resolved
    assert list(resolved.inputs.frames["financial"]) == ["baa_spread", "vix", "paper_spread"]
    notes = " ".join(resolved.notes)
    assert "Realised equity volatility stands in for VIX" in notes
    assert "Consumer sentiment (UMCSENTx)" in notes
    assert "TED spread is left out" in notes


def test_the_id_follows_the_spec_and_the_values_used_and_nothing_else(tmp_path, home):
    usual, early = plan().id, plan(end="2012-09").id
    assert plan(end="2026-07-31", lags="2", tightness=".20").id == usual
    assert len({usual, early, plan(seed=2).id, plan(tightness=0.21).id}) == 4

    baa = Home(home).available_series()["BAA", "monthly"].values.copy()
    baa[pd.Timestamp("2020-01-01")] += 0.01
    stressboard.import_data(
        fred_file(tmp_path, "BAA", baa), fred_file(tmp_path, "UNUSED", [1.0, 2])
    )
    assert plan().id != usual
    assert plan(end="2012-09").id == early


def test_a_log_is_taken_where_it_is_asked_for_and_cannot_be_wrapped():
    macro = plan(macro="log(INDPRO),INDPRO").resolved.inputs.frames["macro"]
    np.testing.assert_allclose(
        macro["log(INDPRO)"].diff()[1:], 100 * np.diff(np.log(macro["INDPRO"]))
    )
    with pytest.raises(stressboard.InputError, match=r"write growth\(INDPRO\)"):
        plan(macro="change(log(INDPRO))")


@pytest.mark.parametrize("key", MODELS)
@pytest.mark.parametrize("data", ["snapshot", "panel"])
def test_a_resolved_spec_resolves_to_itself(key, data, request):
    """Workers and spec.toml both start from the spec with its dates filled in."""
    home, model = Home(request.getfixturevalue(f"{data}_home")), MODELS[key]
    first = plan_in(home, model, model.build_spec("monitor", {}))
    again = plan_in(home, model, first.resolved.spec)
    assert (again.id, again.resolved.notes) == (first.id, first.resolved.notes)


def model_series(model, **settings):
    chosen = MODELS[model]
    plan = plan_in(Home.from_environment(), chosen, chosen.build_spec("monitor", settings))
    return plan.resolved.inputs.frames["series"], plan.resolved.notes


@pytest.mark.parametrize("missing", [["2005-03"], ["2005-03", "2005-04"]])
def test_changes_across_a_hole_add_up_to_the_change_in_the_level(home, tmp_path, missing):
    prices = Home(home).available_series()["CPIAUCSL", "monthly"].values
    stressboard.import_data(fred_file(tmp_path, "CPIAUCSL", prices.drop(pd.to_datetime(missing))))
    series, notes = model_series("varx")
    true = 100 * np.log(prices["2005-05-01"] / prices["2005-02-01"])
    assert series["monthly_inflation"]["2005-03":"2005-05"].sum() == pytest.approx(true, abs=1e-10)
    assert any("no value for March 2005 to" in note for note in notes)


@pytest.mark.parametrize("pandemic", [True, False])
def test_the_pandemic_shapes_monthly_gdp_only_if_it_is_let_in(home, tmp_path, pandemic):
    settings = {"variables": "monthly_gdp,baa_spread,shadow_rate", "shocked": "baa_spread"}
    before = model_series("varx", pandemic=pandemic, **settings)[0]["monthly_gdp"]
    gdp = Home(home).available_series()["GDPC1", "quarterly"].values.copy()
    gdp["2020"] *= 0.9
    stressboard.import_data(fred_file(tmp_path, "GDPC1", gdp))
    after = model_series("varx", pandemic=pandemic, **settings)[0]["monthly_gdp"]
    outside = (after - before).drop(after["2020-03":"2020-12"].index)
    assert (outside.abs().max() < 1e-9) == pandemic
    levels = np.exp(after / 100).resample("QS").mean()
    np.testing.assert_allclose(
        levels["2020"] / levels["2019"].iloc[0], gdp["2020"] / gdp["2019"].iloc[0]
    )
