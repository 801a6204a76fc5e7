"""Keeping the pandemic's macro values out of a VAR's estimates. `set_aside` is 1 on its dates."""

import numpy as np

from estimation.arrays import Flags, Floats


def touched_dates(set_aside: Floats, lags: int) -> Flags:
    """Of the dates after the first `lags`, those whose values or lags are set aside."""
    return np.convolve(set_aside, np.ones(lags + 1), mode="valid") > 0


def bridged(macro: Floats, set_aside: Floats) -> Floats:
    """(variable, date) with a straight line across, for financial equations that need values."""
    dates, kept = np.arange(len(set_aside)), set_aside == 0
    return np.array([np.interp(dates, dates[kept], series[kept]) for series in macro])
