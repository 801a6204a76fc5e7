"""The catalogue's formulas: series ids, numbers, + - * / and the transformations below.

A formula is worked out at one frequency, and each series is first averaged to it. An id that is
not a plain name goes in quotes.
"""

import ast
import operator
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from data_sources.frequency import Frequency, average
from data_sources.series import Series

Available = Mapping[tuple[str, Frequency], Series]

_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


class MissingSeriesError(LookupError):
    """Its argument is the id of a series that is not stored at a fine enough frequency."""


def _positive(values: pd.Series) -> pd.Series:
    return values.where(values > 0)


def _log(values: pd.Series) -> pd.Series:
    return pd.Series(np.log(_positive(values).to_numpy()), values.index)


def annual_growth(frequency: Frequency, values: pd.Series) -> pd.Series:
    """Percent on a year earlier."""
    return 100 * (values / _positive(values).shift(frequency.per_year) - 1)


def above_two_year_average(frequency: Frequency, values: pd.Series) -> pd.Series:
    """Percent above the mean of the last two years, of which a tenth may be missing."""
    window = 2 * frequency.per_year
    mean = values.rolling(window, min_periods=round(0.9 * window)).mean()
    return (100 * (values / _positive(mean) - 1)).iloc[window - 1 :]


def extended_back(_: Frequency, values: pd.Series, earlier: pd.Series) -> pd.Series:
    """`earlier` fills the dates before `values` starts."""
    values = values.loc[values.first_valid_index() :]
    return values if values.empty else pd.concat([earlier[earlier.index < values.index[0]], values])


def price_volatility(frequency: Frequency, daily: pd.Series) -> pd.Series:
    """The root mean square of daily log returns, in percent a year."""
    squares = (100 * _log(daily).dropna().diff().dropna()) ** 2
    return (252 * average(squares, Frequency.DAILY, frequency)) ** 0.5


def rate_volatility(frequency: Frequency, daily: pd.Series) -> pd.Series:
    """The root mean square of daily changes."""
    return average(daily.diff().dropna() ** 2, Frequency.DAILY, frequency) ** 0.5


def change(_: Frequency, values: pd.Series) -> pd.Series:
    return values.diff()


def period_before(_: Frequency, values: pd.Series) -> pd.Series:
    """For a survey that is dated by when it was taken, but asks about the period before."""
    return values.shift(-1)


def growth(_: Frequency, values: pd.Series) -> pd.Series:
    """Log percent on the period before."""
    return 100 * _log(values).diff()


def quarter_growth(frequency: Frequency, values: pd.Series) -> pd.Series:
    """Log percent on three months earlier."""
    return 100 * _log(values).diff(frequency.per_year // 4)


_TRANSFORMATIONS: dict[str, Callable[..., pd.Series]] = {
    function.__name__: function
    for function in (
        annual_growth,
        above_two_year_average,
        extended_back,
        price_volatility,
        rate_volatility,
        change,
        period_before,
        growth,
        quarter_growth,
    )
}
_FROM_DAILY = {"price_volatility", "rate_volatility"}


def find_series(series_id: str, frequency: Frequency, available: Available) -> Series:
    """At the frequency nearest to the one needed, though never a bundled one over an imported."""
    found = [
        available[key] for finer in frequency.or_finer() if (key := (series_id, finer)) in available
    ]
    if not found:
        raise MissingSeriesError(series_id)
    return min(found, key=lambda series: series.bundled)


def evaluate(
    formula: str, frequency: Frequency, available: Available
) -> tuple[pd.Series, list[Series]]:
    """The formula's values, without missing ones, and the series that it read."""
    used: list[Series] = []

    def value_of(node: ast.expr, at: Frequency) -> Any:
        match node:
            case ast.Name(id=series_id) | ast.Constant(value=str(series_id)):
                used.append(find_series(series_id, at, available))
                return average(used[-1].values, used[-1].frequency, at)
            case ast.Constant(value=int(number) | float(number)):
                return number
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](value_of(left, at), value_of(right, at))
            case ast.Call(func=ast.Name(id=name), args=arguments) if name in _TRANSFORMATIONS:
                inner = Frequency.DAILY if name in _FROM_DAILY else at
                return _TRANSFORMATIONS[name](at, *(value_of(one, inner) for one in arguments))
        raise ValueError(f"The formula {formula!r} cannot contain {ast.unparse(node)!r}.")

    values = value_of(ast.parse(formula, mode="eval").body, frequency)
    return values[np.isfinite(values)], list(dict.fromkeys(used))


def can_evaluate(formula: str, frequency: Frequency, available: Available) -> bool:
    """Whether all its series are stored, without working it out."""
    for node in ast.walk(ast.parse(formula, mode="eval")):
        match node:
            case ast.Name(id=name) | ast.Constant(value=str(name)) if name not in _TRANSFORMATIONS:
                if not any((name, one) in available for one in frequency.or_finer()):
                    return False
    return True
