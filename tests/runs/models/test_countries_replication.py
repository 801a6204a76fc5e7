"""Six European countries, from seven series each and one set of defaults."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import mannwhitneyu

import stressboard
from benchmarks.economies import published_file
from data_sources.economies.countries import countries
from runs.monitoring.adding import add_economy
from runs.storage.home import Home
from tests.support.files import shared_data, use_home

pytestmark = pytest.mark.long

SIX = ("DE", "FR", "IT", "ES", "GB", "SE")


@pytest.fixture(scope="module")
def verdicts(module_home):
    with use_home(module_home):
        stressboard.import_data(shared_data("economies"))
        home = Home(module_home)
        add_economy(home, *(published_file(home, countries()[code]) for code in SIX))
        return {code: stressboard.monitor(code.lower()) for code in SIX}


def test_the_models_converge(verdicts):
    runs = [one for verdict in verdicts.values() for one in verdict.readings if one.run]
    assert len(runs) == 24 and sum(one.converged for one in runs) >= 22


def test_the_index_finds_the_esrbs_crises_at_least_as_well_as_the_clifs(verdicts, shared_home):
    path, rows = shared_data("crises") / "clifs_2015.xls", []
    published = pd.read_excel(path, "Financial_Stress_Index", index_col=0, engine="calamine")
    for code in SIX:
        index = stressboard.run("fci", economy=code.lower()).table("index").set_index("date")
        ours = index["value"].resample("MS").mean()["1996-05":"2014-12"]
        clifs = published[f"{code}_fsi"][ours.index]
        crises = Home(shared_home).chronologies.load(f"{countries()[code].name}, from the ESRB")
        inside = crises.label(ours.index) >= 0
        pairs = inside.sum() * (~inside).sum()
        areas = [mannwhitneyu(one[inside], one[~inside])[0] / pairs for one in (ours, clifs)]
        rows.append([*areas, ours.corr(clifs)])
    area, clifs_area, correlation = np.median(rows, axis=0)
    assert area >= 0.88 and area > clifs_area and correlation >= 0.65


@pytest.mark.parametrize(
    ("month", "codes", "verdict"),
    [("2008-11", SIX, "stress"), ("2011-11", ("IT", "ES"), "stress"), ("2005-06", SIX, "calm")],
)
def test_the_probability_on_known_dates(verdicts, shared_home, month, codes, verdict):
    assert {stressboard.monitor(code.lower(), month).verdict for code in codes} == {verdict}


def test_the_restated_crises_are_the_esrbs():
    table = pd.read_excel(shared_data("crises") / "esrb_2022.xlsx", engine="calamine").iloc[
        1:51, :4
    ]
    listed = {(code.replace("UK", "GB"), a.strip(), b) for code, _, a, b in table.to_numpy()}
    ours = {(one.code, *span) for one in countries().values() for span in one.crises}
    assert {row[0] for row in listed ^ ours} == {"PL"}  # whose two overlap, and are joined
