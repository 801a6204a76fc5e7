import numpy as np
import pandas as pd
import pytest

from data_sources.catalogue.seasonal import seasonally_adjusted
from data_sources.errors import DataError
from data_sources.frequency import Frequency
from tests.support.files import shared_data

MONTHLY, QUARTERLY = Frequency.MONTHLY, Frequency.QUARTERLY


def simulated(frequency=MONTHLY, years=25):
    """A drifting random walk, and a pattern that doubles over the sample."""
    rng, period = np.random.default_rng(0), frequency.per_year
    dates = pd.date_range("2000", periods=years * period, freq=f"{12 // period}MS", unit="s")
    shape = rng.normal(size=period)
    shape = 0.01 * (shape - shape.mean()) / shape.std()
    walk = pd.Series(rng.normal(0.002, 0.002, len(dates)).cumsum(), dates)
    return walk, np.tile(shape, years) * np.linspace(1, 2, len(dates))


@pytest.mark.parametrize("frequency", [MONTHLY, QUARTERLY])
def test_a_moving_factor_is_divided_out(frequency):
    walk, pattern = simulated(frequency)
    adjusted = seasonally_adjusted(frequency, 100 * np.exp(walk + pattern))
    assert np.sqrt(np.mean((np.log(adjusted / 100) - walk) ** 2)) < 0.08 * pattern.std()


def test_the_pattern_is_subtracted_from_a_series_that_is_not_positive():
    walk, pattern = simulated()
    adjusted = seasonally_adjusted(MONTHLY, walk - 0.3 + pattern)
    assert np.sqrt(np.mean((adjusted + 0.3 - walk) ** 2)) < 0.08 * pattern.std()


def test_a_series_without_a_pattern_is_left_nearly_alone():
    walk, _ = simulated()
    adjusted = np.log(seasonally_adjusted(MONTHLY, np.exp(walk)))
    assert (adjusted - walk).abs().max() < 0.003
    assert adjusted.diff().corr(walk.diff()) > 0.9


def test_holes_stay_and_do_not_disturb_other_dates():
    walk, pattern = simulated()
    values = np.exp(walk + pattern)
    holes = values.index[[40, 41, 150]]
    adjusted = seasonally_adjusted(MONTHLY, values.drop(holes))
    assert adjusted.index[adjusted.isna()].equals(holes)
    assert (adjusted / seasonally_adjusted(MONTHLY, values) - 1).abs().max() < 0.0005


@pytest.mark.parametrize("frequency", [MONTHLY, QUARTERLY])
def test_three_years_are_needed(frequency):
    values = sum(simulated(frequency, years=3))
    assert seasonally_adjusted(frequency, values).notna().all()
    with pytest.raises(DataError, match=r"three years.*Import"):
        seasonally_adjusted(frequency, values.iloc[1:])


def test_a_month_that_is_never_observed_does_not_spoil_the_rest():
    walk, pattern = simulated()
    adjusted = seasonally_adjusted(MONTHLY, np.exp(walk + pattern)[walk.index.month != 8])
    assert (np.log(adjusted) - walk).std() < 0.1 * pattern.std()


@pytest.mark.parametrize("first", [1996, 2005, 2014])
def test_euro_area_prices_keep_no_monthly_pattern_in_any_decade(first):
    prices = pd.read_csv(shared_data("panel/EA_HICP.csv"), index_col=0, parse_dates=True)["EA_HICP"]

    def explained_by_month(values):
        inflation = np.log(values).diff()[str(first) : str(first + 9)].dropna()
        return inflation.groupby(inflation.index.month).transform("mean").var() / inflation.var()

    assert explained_by_month(prices) > 0.3
    assert explained_by_month(seasonally_adjusted(MONTHLY, prices)) < 0.06
