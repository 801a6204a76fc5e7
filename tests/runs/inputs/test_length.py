import pandas as pd
import pytest

from data_sources.frequency import Frequency
from data_sources.series import Series
from data_sources.snapshot import bundled_series
from runs.models.fastvar.inputs import resolve as fastvar
from runs.models.fci.inputs import resolve as fci
from runs.models.registry import MODELS
from tests.support import invented


def with_daily(series_id, first, last):
    values = invented.series("T10YIE")[first:last]
    series = Series(series_id, Frequency.DAILY, values, "invented")
    return bundled_series() | {series.key: series}


@pytest.mark.parametrize(
    ("model", "resolve", "preset"), [("fastvar", fastvar, "monitor"), ("fci", fci, "history")]
)
def test_three_years_of_a_spread_are_left_out_or_noted(model, resolve, preset):
    available = with_daily("BAMLH0A0HYM2", "2017", "2019")
    usual, kept = (
        resolve(MODELS[model].build_spec(preset, changes), available)
        for changes in ({}, {"fewest_years": 0})
    )
    assert "high_yield_spread" in kept.inputs.variables.keys() - usual.inputs.variables.keys()
    assert any(note.startswith("Left out, with under 5 years") for note in usual.notes)
    assert any("Standardised on under 5 years" in note for note in kept.notes)


def test_a_short_series_keeps_the_earlier_months_of_another_source():
    monthly = Series("VIXCLSx", Frequency.MONTHLY, invented.series("GS2"), "invented")
    available = with_daily("VIXCLS", "2015", "2026") | {monthly.key: monthly}
    long, short = (
        fastvar(MODELS["fastvar"].build_spec("monitor", changes), available).inputs
        for changes in ({}, {"extend_back": False})
    )
    long, short = (one.frames["financial"]["vix"].dropna() for one in (long, short))
    earlier = monthly.values["1981-09":"2014"]
    assert long.tolist() == pd.concat([earlier, short]).tolist()
