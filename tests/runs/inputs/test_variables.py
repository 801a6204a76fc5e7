from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import stressboard
from components.pages.model.variable_choices import variable_choices
from data_sources.catalogue.expressions import parse_variable, quote, split_variables
from data_sources.catalogue.indicators import find_indicator, series_behind
from runs.findings.options import ViewOptions
from runs.models.registry import MODELS
from runs.storage.home import Home
from tests.runs.inputs.conftest import ODD_IDS
from tests.runs.inputs.requests import PLACES, resolved, settings_of

pytestmark = pytest.mark.usefixtures("economy")
KINDS = ["level", "log", "change", "growth", "annual_growth", "seasonally_adjusted", "chow_lin"]


def stored(series, frequency="monthly"):
    return Home.from_environment().available_series()[series, frequency].values


def column(variable):
    return resolved("varx", variables=f"{variable},SPR,RATE").inputs.frames["series"].iloc[:, 0]


@pytest.mark.parametrize("name", ["Output, industry, index", *ODD_IDS])
def test_any_id_can_be_named(name):
    values = stored(name)["1995-02":]
    np.testing.assert_allclose(column(quote(name)), values)
    np.testing.assert_allclose(column(f"log({name})"), 100 * np.log(values / values.iloc[0]))
    if name != "SPR,VOL":
        found = resolved("fastvar", financial=f"IBK,{name},VOL", anchor=name)
        np.testing.assert_allclose(found.inputs.frames["financial"][name], values)


@pytest.mark.parametrize(
    "text", ["SPR,IBK", "[SPR, IBK]", "['SPR','IBK']", "'SPR,IBK'", "SPR,IBK,"]
)
def test_a_list_can_be_written_in_any_usual_way(text):
    assert resolved("fci", indicators=text).spec.indicators == ("SPR", "IBK")


def test_options_keep_the_commas_inside_brackets_and_quotes():
    found = ViewOptions.parse({"variables": 'a) x,log(b, c), "d, e",f (g'}).variables
    assert found == ("a) x", "log(b, c)", "d, e", "f (g")


def test_quotes_choose_a_stored_series_over_the_catalogue():
    np.testing.assert_allclose(column('level("unemployment")'), stored("unemployment")["1995-02":])


def test_interpolated_months_average_to_their_quarters():
    months, quarters = column("chow_lin(QIP, IP_NSA, EQ)")["1995-04":], stored("QIP", "quarterly")
    np.testing.assert_allclose(months.resample("QS").mean(), quarters["1995-04":])


def test_seasonal_adjustment_recovers_the_series():
    true = column("growth(IP)")
    assert column("growth(seasonally_adjusted(IP_NSA))").corr(true) > 0.85
    assert column("growth(IP_NSA)").corr(true) < 0.5


@pytest.mark.parametrize(("model", "setting", "names"), PLACES)
def test_every_model_takes_both_methods(model, setting, names):
    key = "growth(chow_lin(QEQ, seasonally_adjusted(IP_NSA)))"
    found = resolved(model, start="1995-04", **{setting: names.format(key)})
    assert found.inputs.variables[key].name == "QEQ, interpolated, growth"
    assert any("Chow-Lin" in note for note in found.notes) == (model != "stfm")
    assert series_behind(key, Home.from_environment().available_series()) == {"QEQ", "IP_NSA"}


def test_a_run_on_such_variables_has_its_responses():
    keys = ["log(chow_lin(QIP, IP))", "log(Output, industry, index)", "seasonally_adjusted(CPI)"]
    for key in keys:
        run = stressboard.run(
            "varx", **settings_of("varx", variables=f"{key},SPR,RATE"), replications=100
        )
        assert key in set(run.table("responses")["variable"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("chow_lin(QIP)", "lacks a monthly series"),
        ("chow_lin(QIP, IPP)", "'IPP' is neither.*Did you mean 'IP'"),
        ("chow_lin(QIP, IP, IP_COPY)", "one monthly indicator repeats"),
        ("seasonally_adjusted(log(IP))", "Take the log last"),
        ("growth(IP, CPI)", "Only chow_lin takes several"),
        ("growth(IP", "cannot be read"),
        ("sqrt(IP)", "The transformations are level, log"),
        ("log(Output)", "Did you mean 'Output, industry, index'"),
        pytest.param("change(" * 5000 + "IP" + ")" * 5000, "cannot be read", id="deep"),
        pytest.param("chow_lin(" + "IP," * 5000 + "IP)", "cannot be read", id="wide"),
    ],
)
def test_a_mistake_is_explained(text, cause):
    with pytest.raises(stressboard.InputError, match=cause):
        column(text)


@pytest.mark.parametrize("model", MODELS)
def test_a_picker_offers_each_variable_once_and_only_what_can_be_read(model):
    available = Home.from_environment().available_series()
    groups = variable_choices(available, [], MODELS[model])
    keys = [item["value"] for group in groups for item in group["items"]]
    assert len(keys) == len(set(keys))
    assert {"seasonally_adjusted(IP)", 'level("unemployment")'} <= set(keys)
    for key in set(keys) - {"weekly_index"}:
        assert find_indicator(key, available).key == key


ids = st.text("ab ,()[]'\"é", min_size=1, max_size=10).map(str.strip).filter(bool)


@given(st.lists(ids, min_size=1, max_size=4, unique=True))
def test_an_id_is_read_back_whatever_it_holds(names):
    for name in names:
        assert parse_variable(f"log({name})", [name]).arguments[0].text == name
        assert split_variables(f"X,{name},log({name})", ["X", name]) == ["X", name, f"log({name})"]
        assert split_variables(quote(name), [name]) == [name]


def _call(kind, arguments):
    return f"{kind}({', '.join(arguments if kind == 'chow_lin' else arguments[:1])})"


names = ["IP", "QIP", "BAL", "ZLB", "IP_H", "YEARLY", "CPI_HYP", "DAILY_HOLE", "gdp", "vix", "HUGE"]
calls = st.recursive(
    st.sampled_from(names + ODD_IDS),
    lambda inner: st.builds(_call, st.sampled_from(KINDS), st.lists(inner, min_size=1, max_size=3)),
    max_leaves=5,
)
scraps = st.lists(st.sampled_from([*"(),'\"[] \\\0\n", *KINDS, *names])).map("".join)


@pytest.mark.long
@pytest.mark.filterwarnings("error")
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(PLACES), calls | scraps | st.text())
def test_whatever_is_typed_gives_inputs_or_an_input_error(place, text):
    model, setting, others = place
    with suppress(stressboard.InputError):
        for frame in resolved(model, **{setting: others.format(text)}).inputs.frames.values():
            assert isinstance(frame.index, pd.DatetimeIndex) and not np.isinf(frame).any(axis=None)
