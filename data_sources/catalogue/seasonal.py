"""Seasonal adjustment by STL (Cleveland, Cleveland, McRae and Terpenning, 1990)."""

import numpy as np
import pandas as pd

from data_sources.errors import DataError
from data_sources.frequency import Frequency, calendar

_FEWEST_YEARS = 3
# In euro-area inflation, a shorter window also removes noise and a longer one leaves some pattern.
_WINDOW_YEARS = 11
_REFILLS = 5
_SEASONAL_BELOW = 0.001  # the chance of such differences between the months if there were none


def seasonally_adjusted(frequency: Frequency, values: pd.Series) -> pd.Series:
    """Remove a slowly moving seasonal pattern: a factor if all values are positive, or a term."""
    if frequency is Frequency.ANNUAL:
        return values
    known, period = values[np.isfinite(values)], frequency.per_year
    if len(known) < _FEWEST_YEARS * period:
        raise DataError(
            f"the series has {len(known)} {frequency} values, and seasonal adjustment needs three "
            f"years, or {_FEWEST_YEARS * period}. Import a longer history."
        )
    # Importing statsmodels is slow, and most starts do not need it.
    from statsmodels.tsa.seasonal import STL

    dates = calendar(known.index[0], known.index[-1], frequency)
    at = dates.get_indexer(known.index)
    multiplicative = bool((known > 0).all())
    observed = np.log(known.to_numpy()) if multiplicative else known.to_numpy()
    pattern = np.zeros(len(dates))
    # STL takes no holes. A plain line across one would dent that month's pattern in nearby years.
    for _ in range(1 if len(at) == len(dates) else _REFILLS):
        filled = pattern + np.interp(np.arange(len(dates)), at, observed - pattern[at])
        pattern = STL(filled, period=period, seasonal=_WINDOW_YEARS).fit().seasonal
    adjusted = observed - pattern[at]
    return pd.Series(np.exp(adjusted) if multiplicative else adjusted, known.index).reindex(dates)


def deseasonalised(frequency: Frequency, values: pd.Series) -> pd.Series:
    """Adjust only a series that has a seasonal pattern, by Kruskal and Wallis's test on changes.

    Adjusting one that has none would spread the pandemic's months over the years around them.
    """
    from scipy.special import chdtrc

    changes = (np.log(values) if (values.dropna() > 0).all() else values).diff().dropna()
    if frequency.per_year > 12 or len(changes) < _FEWEST_YEARS * frequency.per_year:
        return values
    ranks = changes.rank()
    by_season = ranks.groupby(pd.DatetimeIndex(ranks.index).month)
    between = (by_season.size() * (by_season.mean() - ranks.mean()) ** 2).sum()
    seasonal = ranks.var() and chdtrc(len(by_season) - 1, between / ranks.var()) < _SEASONAL_BELOW
    return seasonally_adjusted(frequency, values) if seasonal else values
