"""The record says where it loses, and sets the pool against the right yardsticks."""

from dataclasses import replace
from types import SimpleNamespace

import pandas as pd
import pytest

import stressboard
from data_sources.frequency import Frequency
from runs.monitoring.record import Record
from runs.storage.home import Home

DAYS = pd.date_range("2005-01", "2012-12-31", freq="ME")


def record(home, chance):
    pooled = pd.DataFrame({"value": chance, "lower": chance, "upper": chance}, DAYS)
    made = SimpleNamespace(pooled=pooled.assign(information=1.0), voices={})
    return Record(Home(home), made, "Market stress", Home(home).chronologies.load("Market stress"))


def test_a_poor_probability_owns_up_to_every_loss(home):
    found = record(home, 0.4 + 0.01 * (DAYS.year == 2005))
    assert found.sentence.endswith("0 of 30 stress months, with false alarms in 0 of 66 calm ones.")
    assert "NFCI as revised does better: its area is 0.9" in found.losses[0]
    assert "more than what chance could explain" in found.losses[0]
    assert any("no alarm in 4 of the 4" in one and "revised caught" in one for one in found.losses)


def test_a_perfect_one_has_none(home):
    stress = record(home, 0.5).stress.to_numpy()
    assert record(home, 0.01 + 0.98 * stress).losses == []


def test_the_nfci_as_first_published_comes_from_a_vintage_or_a_file_that_says_so(home, tmp_path):
    nfci = Home(home).available_series()["NFCI", Frequency.WEEKLY]
    then = replace(nfci, values=nfci.values[:"2008-10-24"] + 1)
    Home(home).series.add([then], pd.Timestamp("2008-10-30").date())
    signals = record(home, 0.5).signals
    gap = (signals["NFCI_first_published"] - signals["NFCI"])["value"].dropna()
    assert gap.to_dict() == {pd.Timestamp("2008-10"): pytest.approx(1)}

    (file := tmp_path / "nfci_first.csv").write_text("date,nfci\n2011-06-03,1\n2011-06-10,2")
    stressboard.import_data(file)
    first = record(home, 0.5).signals["NFCI_first_published"]["value"]
    assert first.to_dict() == {pd.Timestamp("2011-06"): 1.5}
