"""The transformations behind an added economy's indicators, against values worked out by hand."""

import numpy as np
import pandas as pd
import pytest

from data_sources.catalogue.disaggregation import chow_lin
from data_sources.catalogue.seasonal import deseasonalised
from data_sources.catalogue.stress import composite, fall_from_high, rise_from_low, volatility
from data_sources.frequency import Frequency

MONTHLY = Frequency.MONTHLY


def months(values):
    return pd.Series(values, pd.date_range("2000", periods=len(values), freq="MS"), dtype=float)


def test_a_high_or_a_low_is_forgotten_after_two_years():
    values = months([100] * 12 + [75] * 30)
    falls, rises = fall_from_high(MONTHLY, values), rise_from_low(MONTHLY, -values)
    assert falls[:11].isna().all()
    assert falls[11:].tolist() == rises[11:].tolist() == [0] + [25] * 23 + [0] * 7


@pytest.mark.parametrize(("frequency", "steps"), [(MONTHLY, 2), (Frequency.WEEKLY, 52 / 6)])
def test_a_jump_fades_from_volatility_with_a_half_life_of_two_months(frequency, steps):
    found = volatility(frequency, months([0] * 300 + [-1] * 10))
    assert found.iloc[299] == 0
    assert found.iloc[300] == pytest.approx(1 - 0.5 ** (1 / steps))
    assert found.iloc[306] / found.iloc[300] == pytest.approx(0.5 ** (6 / steps))


def test_the_composite_ignores_units_and_stops_when_most_parts_have():
    a, b, c = map(months, np.random.default_rng(0).normal(size=(3, 60)))
    found = composite(MONTHLY, a, b[:50], c[:40])
    assert found.last_valid_index() == b.index[49] and found.std() == pytest.approx(1)
    rescaled = composite(MONTHLY, 100 * a + 5, b[:50], c[:40], months([1] * 60))
    pd.testing.assert_series_equal(found, rescaled)


def test_only_a_seasonal_series_is_adjusted():
    plain = months(100 * np.exp(np.random.default_rng(1).normal(0, 0.005, 240).cumsum()))
    plain.iloc[200] *= 0.7
    assert deseasonalised(MONTHLY, plain) is plain
    seasonal = plain * (1 + 0.05 * (plain.index.month == 12))
    error = deseasonalised(MONTHLY, seasonal) / plain
    assert error[:150].std() < 0.25 * (seasonal / plain).std()


def test_months_without_a_guide_keep_the_quarters_means_and_are_smooth():
    truth = months(100 + np.random.default_rng(2).normal(0.2, 0.3, 120).cumsum())
    quarters = truth.resample("QS").mean()
    found = chow_lin(quarters)
    assert np.allclose(found.resample("QS").mean(), quarters)
    steps = quarters.reindex(truth.index).ffill()
    assert (found - truth).std() < 0.8 * (steps - truth).std()
