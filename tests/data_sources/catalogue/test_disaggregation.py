import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar
from scipy.signal import lfilter

from data_sources.catalogue.disaggregation import chow_lin
from data_sources.errors import DataError
from tests.support.files import shared_data


def simulated(months=120, rho=0.8, seed=0):
    """A monthly series, its quarterly means and its two indicators."""
    rng = np.random.default_rng(seed)
    dates = pd.date_range("2000", periods=months, freq="MS", unit="s")
    a, b = (pd.Series(50 + rng.normal(size=months).cumsum(), dates) for _ in range(2))
    truth = 20 + 2 * a - b + lfilter([0.4], [1, -rho], rng.normal(size=months))
    return truth, quarters_of(truth.iloc[: months // 3 * 3]), a, b


def quarters_of(monthly):
    return monthly.resample("QS").mean()


def textbook(quarterly, *indicators):
    dates = indicators[0].index
    x = np.column_stack([np.ones(len(dates)), *indicators])
    c = np.array([dates.to_period("Q") == one for one in quarterly.index.to_period("Q")]) / 3
    y, lags = quarterly.to_numpy(), np.abs(np.subtract.outer(*2 * [np.arange(len(dates))]))

    def fit(rho):
        v = rho**lags / (1 - rho**2)
        w = np.linalg.inv(c @ v @ c.T)
        beta = np.linalg.solve(x.T @ c.T @ w @ c @ x, x.T @ c.T @ w @ y)
        u = y - c @ x @ beta
        return len(y) * np.log(u @ w @ u) - np.linalg.slogdet(w)[1], x @ beta + v @ c.T @ w @ u

    rho = minimize_scalar(lambda r: fit(r)[0], bounds=(0, 0.999), options={"xatol": 1e-9}).x
    return pd.Series(fit(rho)[1], dates)


@pytest.mark.parametrize("rho", [0, 0.8, 1])
@pytest.mark.parametrize("absent", [[], [7, 20, 21]])
def test_it_is_the_textbook_estimator(rho, absent):
    _, quarterly, a, b = simulated(122, rho)
    quarterly = quarterly.drop(quarterly.index[absent])
    found = chow_lin(quarterly, a, b).dropna()
    assert len(found) == 122 - 3 * len(absent)
    np.testing.assert_allclose(found, textbook(quarterly, a, b)[found.index], atol=1e-5)


def test_months_average_to_their_quarter_and_recover_the_truth():
    truth, quarterly, a, b = simulated(801, rho=0.95)
    found = chow_lin(quarterly, a, b)
    np.testing.assert_allclose(quarters_of(found), quarterly, rtol=1e-11)
    assert (found - truth).std() < 0.2 * (quarterly.to_numpy().repeat(3) - truth).std()


def test_units_do_not_matter():
    _, quarterly, a, b = simulated()
    rescaled = chow_lin(1e9 * quarterly, 1e-8 * a, -1e7 * b)
    np.testing.assert_allclose(rescaled / 1e9, chow_lin(quarterly, a, b), rtol=1e-7)


def test_it_starts_with_a_full_quarter_and_goes_on_as_far_as_all_indicators():
    _, quarterly, a, b = simulated()
    found = chow_lin(quarterly[:"2008"], a["2000-02":], b[:"2009-08"])
    assert found.dropna().index.equals(a["2000-04":"2009-08"].index)
    assert chow_lin(quarterly["2001":], a, b).index[0] == pd.Timestamp("2001-01")


def test_a_published_quarter_is_never_contradicted_by_extrapolation():
    _, quarterly, a, _ = simulated()
    assert chow_lin(quarterly, a[:"2009-08"]).index[-1] == pd.Timestamp("2009-06")


def test_short_holes_are_bridged_and_long_ones_stay():
    truth, quarterly, a, b = simulated()
    found = chow_lin(quarterly, a.drop(a.index[[14, 15]]), b.mask(b.index == "2005-05"))
    np.testing.assert_allclose(quarters_of(found), quarterly)
    assert (found - truth).abs().max(skipna=False) < 3
    found = chow_lin(quarterly, a.drop(a.index[14:17]), b)
    assert found.index[found.isna()].equals(a.index[12:18])


def test_an_exact_fit_is_returned():
    _, quarterly, a, _ = simulated()
    np.testing.assert_allclose(chow_lin(quarters_of(3 * a), a), 3 * a)
    np.testing.assert_allclose(chow_lin(0 * quarterly + 5, a), 5)


def test_errors_name_the_cause_and_the_remedy():
    _, quarterly, a, b = simulated()
    for arguments, message in [
        ((quarterly[:"2001"], a), "share 8 full quarters.*needs 12. Import"),
        ((quarterly[:"2004"], a["2005":]), "share 0 full quarters"),
        ((quarterly, a[:0]), "share 0 full quarters"),
        ((quarterly[:0], a[:0]), "share 0 full quarters"),
        ((quarterly, a, 0 * b + 0.1), "indicator 2 is constant.*Check"),
        ((quarterly, 0 * a), "indicator 1 is constant"),
        ((quarterly, a, 2 * a + 1), "repeats the others.*Check"),
    ]:
        with pytest.raises(DataError, match=message):
            chow_lin(*arguments)


def test_euro_area_gdp_tracks_the_published_interpolation():
    gdp, production, published = (
        pd.read_csv(shared_data(f"panel/{name}.csv"), index_col=0, parse_dates=True)[name]
        for name in ("EA_GDP", "EA_IP", "EA_GDP_MONTHLY")
    )
    found, published = (
        100 * np.log(one["1999":"2019-03"]) for one in (chow_lin(gdp, production), published)
    )
    assert (found - published).std() < 0.5
    assert found.diff(12).corr(published.diff(12)) > 0.95
    # The published series is the noisier one from month to month.
    assert found.diff().corr(published.diff()) > 0.35
