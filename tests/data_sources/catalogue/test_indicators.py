from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from data_sources.catalogue.formulas import (
    MissingSeriesError,
    absent_series,
    can_evaluate,
    evaluate,
)
from data_sources.catalogue.indicators import (
    UnavailableError,
    catalogue,
    missing_series,
    read_finest,
    read_indicator,
)
from data_sources.catalogue.origins import ORIGINS
from data_sources.errors import DataError
from data_sources.frequency import Frequency, average
from data_sources.series import Series
from runs.storage.home import Home

DAILY, WEEKLY, MONTHLY, QUARTERLY, _ = Frequency


def dated(values, start="2000-01-01", freq="MS"):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=freq), float).dropna()


def stored(frequency=MONTHLY, **series):
    return {
        (key, frequency): Series(key, frequency, values, "test") for key, values in series.items()
    }


def test_annual_growth_goes_by_the_calendar_across_a_gap():
    values = dated(100 * 1.01 ** np.arange(30)).drop(pd.Timestamp("2000-06-01"))
    growth, _ = evaluate("annual_growth(A)", MONTHLY, stored(A=values))
    np.testing.assert_allclose(growth, 100 * (1.01**12 - 1))
    assert len(growth) == 30 - 12 - 1
    assert pd.Timestamp("2001-06-01") not in growth.index


def test_the_two_year_gap_needs_two_years():
    gap, _ = evaluate("above_two_year_average(A)", MONTHLY, stored(A=dated([10] * 23 + [34])))
    assert gap.to_dict() == {pd.Timestamp("2001-12-01"): pytest.approx(100 * (34 / 11 - 1))}


def test_extending_back_never_fills_later_dates():
    available = stored(A=dated([np.nan, 1, np.nan, 1]), B=dated([7, 7, 7, 7, 7]))
    assert list(evaluate("extended_back(A, B - 2)", MONTHLY, available)[0]) == [5, 1, 1]


def test_realised_volatility_is_annualised():
    prices = dated(np.exp(0.01 * (np.arange(66) % 2)), "2000-12-29", "B")
    volatility, _ = evaluate("price_volatility(A)", MONTHLY, stored(DAILY, A=prices))
    np.testing.assert_allclose(volatility, [np.sqrt(252)] * 3)


def test_averages_leave_out_periods_that_are_covered_in_part():
    days = pd.bdate_range("2021-01-20", "2021-04-14")
    means = average(pd.Series(days.month, days, float), DAILY, MONTHLY)
    assert means.to_dict() == {pd.Timestamp("2021-02-01"): 2, pd.Timestamp("2021-03-01"): 3}
    quarters = average(dated([9, 9, 1, 2, 3, 9, 9], "2000-02-01"), MONTHLY, QUARTERLY)
    assert quarters.to_dict() == {pd.Timestamp("2000-04-01"): 2}
    assert len(average(dated([1] * 6), MONTHLY, QUARTERLY)) == 2


def test_a_week_is_dated_by_its_friday():
    weeks = average(dated([1, 2], "2021-01-06", "W-WED"), WEEKLY, WEEKLY)
    assert list(weeks.index) == [pd.Timestamp("2021-01-08"), pd.Timestamp("2021-01-15")]


def test_a_formula_cannot_run_code():
    with pytest.raises(ValueError, match="cannot contain"):
        evaluate("print(1)", MONTHLY, {})


def test_stand_ins_are_tried_in_order_and_named():
    available = stored(TB3MS=dated([1, 1]), GS1=dated([2, 2]))
    reading = read_indicator("two_year_spread", MONTHLY, available)
    assert (reading.name, list(reading.values)) == ("1-year yield over bills", [1, 1])
    reading = read_indicator("two_year_spread", MONTHLY, available | stored(GS2=dated([4, 4])))
    assert (reading.name, list(reading.values)) == ("2-year yield over bills", [3, 3])
    with pytest.raises(UnavailableError, match="DGS2"):
        read_indicator("two_year_spread", MONTHLY, {})


def test_every_source_in_the_catalogue_works_on_the_published_panel(panel_home):
    available = Home(panel_home).available_series()
    available = {**available, **stored(EA_ESTR=dated([1] * 24, "2019-10-01"))}  # not in the panel
    available["GDPDEF", QUARTERLY] = replace(available["GDPCTPI", QUARTERLY], id="GDPDEF")
    for indicator in catalogue().values():
        for source in indicator.sources:
            assert len(evaluate(source.formula, QUARTERLY, available)[0]) > 20, source.formula


def test_a_source_that_is_stale_or_misses_the_sample_gives_way():
    available = stored(BAA=dated([5] * 12), GS10=dated([3] * 36), BAA10YM=dated([9] * 36))
    assert read_indicator("baa_spread", MONTHLY, available).source.formula == "BAA10YM"
    first_year = pd.date_range("2000", periods=12, freq="MS")
    assert (
        read_indicator("baa_spread", MONTHLY, available, first_year).source.formula == "BAA - GS10"
    )
    available |= stored(BAMLC0A0CM=dated([1, 1], "2023-01-01"), AAA=dated([4] * 12))
    reading = read_indicator("investment_grade_spread", MONTHLY, available, first_year)
    assert reading.source.stand_in


def test_the_finest_source_is_read_unless_it_is_much_shorter():
    weeks = dated(np.arange(520), "2000-01-07", "W-FRI")
    available = stored(GS10=dated([1] * 120)) | stored(WEEKLY, MORTGAGE30US=weeks, DGS10=weeks)
    assert read_finest("mortgage_spread", available, None, None).frequency is WEEKLY
    available |= stored(WEEKLY, DGS10=weeks["2006":])
    assert read_finest("mortgage_spread", available, None, None).frequency is MONTHLY


def test_changes_and_rate_volatility():
    available = stored(A=dated([100, 110, np.nan, 120, 60]))
    assert list(evaluate("change(A)", MONTHLY, available)[0]) == [10, -60]
    np.testing.assert_allclose(
        evaluate("growth(A)", MONTHLY, available)[0], 100 * np.log([1.1, 0.5])
    )
    np.testing.assert_allclose(
        evaluate("quarter_growth(A)", MONTHLY, available)[0], 100 * np.log([1.2, 60 / 110])
    )
    rates = stored(DAILY, A=dated(0.5 * (np.arange(11) % 2), "2000-01-07", "B"))
    assert list(evaluate("rate_volatility(A)", WEEKLY, rates)[0]) == [0.5, 0.5]


def gdp_and_production():
    rng = np.random.default_rng(0)
    gdp, production = (100 + rng.random(count).cumsum() for count in (16, 50))
    return stored(QUARTERLY, GDPC1=dated(gdp, freq="QS")) | stored(INDPRO=dated(production))


def test_interpolation_reads_quarters_and_gives_them_back_when_asked_for_quarters():
    available = gdp_and_production()
    monthly = read_indicator("monthly_gdp", MONTHLY, available)
    assert (len(monthly.values), [one.id for one in monthly.series]) == (50, ["GDPC1", "INDPRO"])
    quarterly = read_indicator("monthly_gdp", QUARTERLY, available)
    assert list(quarterly.values) == list(available["GDPC1", QUARTERLY].values)
    assert read_finest("monthly_gdp", available, None, None).frequency is MONTHLY
    with pytest.raises(UnavailableError, match="EA_GDP, quarterly or finer"):
        read_indicator("euro_gdp", MONTHLY, available)
    with pytest.raises(DataError, match=r"chow_lin\(GDPC1, INDPRO\): monthly indicator 1"):
        read_indicator("monthly_gdp", MONTHLY, available | stored(INDPRO=dated([1] * 50)))


@pytest.mark.parametrize(
    ("formula", "possible"),
    [
        ("chow_lin(GDPC1, INDPRO)", {"monthly", "quarterly", "annual"}),
        ("chow_lin(GDPC1, ABSENT)", {"quarterly", "annual"}),
        ("chow_lin(ABSENT, INDPRO)", set()),
        ("seasonally_adjusted(GDPC1)", {"quarterly", "annual"}),
        ("seasonally_adjusted(WEEKS)", {"monthly", "quarterly", "annual"}),
        ("price_volatility(WEEKS)", set()),
    ],
)
def test_can_evaluate_agrees_with_evaluate(formula, possible):
    weeks = dated(1 + np.arange(220), "2000-01-07", "W-FRI")
    available = gdp_and_production() | stored(WEEKLY, WEEKS=weeks)
    for frequency in Frequency:
        assert can_evaluate(formula, frequency, available) == (frequency in possible)
        if frequency in possible:
            assert len(evaluate(formula, frequency, available)[0])
        else:
            with pytest.raises(MissingSeriesError):
                evaluate(formula, frequency, available)


def test_the_short_term_rate_takes_over_in_a_month_that_eonia_covers_in_part():
    eonia = stored(DAILY, EA_EONIA=dated([1] * 30, "2019-10-01", "B"))
    estr = stored(DAILY, EA_ESTR=dated([2] * 66, "2019-10-01", "B"))
    assert list(read_indicator("euro_overnight_rate", MONTHLY, eonia).values) == [1]
    both = read_indicator("euro_overnight_rate", MONTHLY, eonia | estr)
    np.testing.assert_allclose(both.values, [1, 2.085, 2.085])


def test_a_stand_in_may_have_its_own_unit():
    available = stored(NFCI=dated([1, 1]))
    assert read_indicator("credit_spread", MONTHLY, available).unit == "standard deviations"
    available |= stored(GZ_SPREAD=dated([1, 1]))
    assert read_indicator("credit_spread", MONTHLY, available).unit == "percentage points"


def test_missing_series_are_those_of_the_source_nearest_to_complete():
    assert missing_series("euro_gdp", MONTHLY, {}) == ["EA_GDP", "EA_IP"]
    assert missing_series("euro_gdp", MONTHLY, stored(QUARTERLY, EA_GDP=dated([1]))) == ["EA_IP"]
    assert missing_series("euro_overnight_rate", MONTHLY, {}) == ["EA_EONIA"]
    assert missing_series("credit_spread", MONTHLY, stored(NFCI=dated([1]))) == []


def test_every_euro_area_series_has_an_origin():
    for indicator in catalogue().values():
        if indicator.region == "euro":
            for source in indicator.sources:
                assert absent_series(source.formula, MONTHLY, {}).keys() <= ORIGINS.keys()
