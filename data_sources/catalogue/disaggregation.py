"""Monthly values of a quarterly series, by Chow and Lin (1971).

It must be fast, as it runs whenever a control changes. On US GDP, tsdisagg 1.3 takes 4 s and
refuses holes and late starts; tempdisagg 0.2 takes 1 s and brings scikit-learn and Matplotlib.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from data_sources.errors import DataError
from data_sources.frequency import Frequency, calendar, period_dates

Floats = NDArray[np.float64]
Span = tuple[pd.Timestamp, pd.Timestamp]  # a first month and a last

_LONGEST_BRIDGED_HOLE = 2  # This counts months.
_SPARE_QUARTERS = 10  # The regression needs these beyond one for each coefficient.
# Quarterly means hardly identify a negative rho, which would make the months zigzag.
_RHO_GRID = (0, 0.2, 0.4, 0.6, 0.75, 0.85, 0.92, 0.96, 0.98, 0.99, 0.996, 0.999)


@dataclass(frozen=True)
class _Fit:
    deviance: float  # This is minus twice the concentrated log likelihood, up to a constant.
    coefficients: Floats
    weights: Floats  # These are the quarterly residuals times the inverse of their covariance.


def _gls(rho: float, target: Floats, regressors: Floats, steps: NDArray[np.intp]) -> _Fit:
    """Fit by generalised least squares, where residuals are quarterly means of a monthly AR(1).

    `steps` counts the quarters from each observation to the next. The means are ARMA(1, 1), so
    their quasi-differences have a tridiagonal covariance and the cost is linear in their number.
    """
    from scipy.linalg import cho_solve_banded, cholesky_banded

    variance = (3 + 4 * rho + 2 * rho**2) / 9
    covariance = rho ** (3 * steps - 2) * (1 + rho + rho**2) ** 2 / 9
    decay = rho ** (3 * steps)
    bands = np.zeros((2, len(target)))
    bands[0, 1:] = covariance - decay * variance
    bands[1] = variance
    bands[1, 1:] += decay * (decay * variance - 2 * covariance)
    factor = cholesky_banded(bands)

    data = np.column_stack([regressors, target])
    data[1:] -= decay[:, None] * data[:-1]
    solved = cho_solve_banded((factor, False), data)
    moments = data.T @ solved
    coefficients = np.linalg.solve(moments[:-1, :-1], moments[:-1, -1])
    to_residual = np.append(-coefficients, 1)
    weights = solved @ to_residual
    squares = max(data @ to_residual @ weights, np.finfo(float).tiny)  # An exact fit gives 0.
    weights[:-1] -= decay * weights[1:]
    return _Fit(len(target) * np.log(squares) + 2 * np.log(factor[1]).sum(), coefficients, weights)


def _likeliest_rho(target: Floats, regressors: Floats, steps: NDArray[np.intp]) -> float:
    from scipy.optimize import minimize_scalar

    def deviance(rho: float) -> float:
        return _gls(rho, target, regressors, steps).deviance

    # The likelihood can have two peaks, so a grid chooses where to search.
    best = int(np.argmin([deviance(rho) for rho in _RHO_GRID]))
    near = _RHO_GRID[max(best - 1, 0) : best + 2]
    found = minimize_scalar(deviance, bounds=(near[0], near[-1]), options={"xatol": 1e-7})
    return float(found.x if found.fun < deviance(_RHO_GRID[best]) else _RHO_GRID[best])


def bridged(indicator: pd.Series, months: pd.DatetimeIndex) -> Floats:
    """Return a series' values in `months`, with straight lines across short holes."""
    known = indicator[np.isfinite(indicator)]
    result = np.full(len(months), np.nan)
    if not known.empty:
        at = months.get_indexer(known.index)
        span = np.arange(at[0], at[-1] + 1)
        result[span] = np.interp(span, at, known.to_numpy())
        for before in np.flatnonzero(np.diff(at) > _LONGEST_BRIDGED_HOLE + 1):
            result[at[before] + 1 : at[before + 1]] = np.nan
    return result


def _check_identified(means: Floats) -> None:
    """Check that the indicators' quarterly means, one in each column, identify the regression."""
    quarters, count = means.shape
    if quarters < (needed := count + 1 + _SPARE_QUARTERS):
        raise DataError(
            f"the quarterly series and its monthly indicators share {quarters} full quarters, and "
            f"interpolation needs {needed}. Import longer series that overlap."
        )
    spread = means.std(axis=0)
    if (constant := np.flatnonzero(spread <= 1e-10 * np.abs(means).max(axis=0))).size:
        raise DataError(
            f"monthly indicator {constant[0] + 1} is constant from quarter to quarter, so it "
            "cannot guide the interpolation. Check its file and import it again."
        )
    if count and np.linalg.matrix_rank((means - means.mean(axis=0)) / spread, rtol=1e-6) < count:
        raise DataError(
            "one monthly indicator repeats the others, so their effects cannot be told apart. "
            "Check that no series was imported under another's id."
        )


def chow_lin(quarterly: pd.Series, *indicators: pd.Series, apart: Span | None = None) -> pd.Series:
    """Estimate months that average to each quarter, and go on as far as all the indicators do.

    The regression has a constant and AR(1) residuals, with rho by maximum likelihood. A quarter
    that is missing, or that an indicator covers only in part, has NaN in all its months. The data
    of the months `apart`, and of their quarters, shape neither the regression nor any other month.
    Without indicators the months are the smoothest that have those averages.
    """
    quarterly = quarterly[np.isfinite(quarterly)]
    edges = [one.index[end] for one in (quarterly, *indicators) if len(one) for end in (0, -1)]
    if not edges:
        _check_identified(np.empty((0, len(indicators))))
    first, last = period_dates(pd.DatetimeIndex([min(edges), max(edges)]), Frequency.QUARTERLY)
    months = calendar(first, last + pd.DateOffset(months=2), Frequency.MONTHLY)
    monthly = np.reshape([bridged(one, months) for one in indicators], (-1, len(months))).T
    means = monthly.reshape(len(months) // 3, 3, len(indicators)).mean(axis=1)
    target = quarterly.reindex(months[::3]).to_numpy()
    usable = np.isfinite(target) & np.isfinite(means).all(axis=1)
    inside = (months >= apart[0]) & (months <= apart[1]) if apart else np.zeros(len(months), bool)
    fitted = usable & ~inside.reshape(-1, 3).any(axis=1)
    _check_identified(means[fitted])

    # The data are standardised, so that neither rounding nor the search for rho depends on units.
    def design(values: Floats) -> Floats:
        standardised = (values - means[fitted].mean(0)) / means[fitted].std(0)
        return np.column_stack([np.ones(len(values)), standardised])

    centre, scale = target[fitted].mean(), target[fitted].std() or 1.0
    steps = np.diff(np.flatnonzero(fitted))
    problem = ((target[fitted] - centre) / scale, design(means[fitted]), steps)
    rho = _likeliest_rho(*problem)
    fit = _gls(rho, *problem)

    weights = np.zeros(len(months))
    weights[np.repeat(fitted, 3)] = np.repeat(fit.weights / 3, 3)
    correlations = rho ** np.abs(np.arange(1 - len(months), len(months)))
    residuals = np.convolve(weights, correlations, mode="valid")
    values = centre + scale * (design(monthly) @ fit.coefficients + residuals)
    # What a quarter that was kept apart still lacks goes to its months inside the span.
    by_quarter, takers = values.reshape(-1, 3), inside.reshape(-1, 3)
    for row in np.flatnonzero(usable & ~fitted):
        by_quarter[row, takers[row]] += (3 * target[row] - by_quarter[row].sum()) / takers[
            row
        ].sum()
    kept = np.repeat(usable, 3) | (months > quarterly.index[-1] + pd.DateOffset(months=2))
    result = pd.Series(np.where(kept, values, np.nan), months)
    return result.loc[result.first_valid_index() : result.last_valid_index()]
