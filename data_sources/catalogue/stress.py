"""The transformations that turn a market's prices into indicators of stress."""

import numpy as np
import pandas as pd

from data_sources.frequency import Frequency

_HALF_LIFE_MONTHS = 2


def _two_years(frequency: Frequency, values: pd.Series) -> "pd.api.typing.Rolling[pd.Series]":
    return values.rolling(2 * frequency.per_year, min_periods=frequency.per_year)


def fall_from_high(frequency: Frequency, values: pd.Series) -> pd.Series:
    """Return the percentage below the highest value of the last two years."""
    values = values.where(values > 0)
    return 100 * (1 - values / _two_years(frequency, values).max())


def rise_from_low(frequency: Frequency, values: pd.Series) -> pd.Series:
    """Return the distance above the lowest value of the last two years."""
    return values - _two_years(frequency, values).min()


def volatility(frequency: Frequency, values: pd.Series) -> pd.Series:
    """Average the absolute changes with a half-life of two months, once there are six months'."""
    months = frequency.per_year / 12
    average = (
        values.diff().abs().ewm(halflife=_HALF_LIFE_MONTHS * months, min_periods=round(6 * months))
    )
    return average.mean().where(values.notna())


def composite(_: Frequency, *parts: pd.Series) -> pd.Series:
    """Average the standardised parts, on the dates on which at least half of them have a value."""
    table = pd.concat(parts, axis=1, sort=True, ignore_index=True)
    table = table.loc[:, table.std() > 0]
    mean = ((table - table.mean()) / table.std()).mean(axis=1)
    mean = mean.where(2 * table.count(axis=1) >= table.shape[1], np.nan)
    return mean / float(mean.std())
