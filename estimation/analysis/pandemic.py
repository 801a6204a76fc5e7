"""Keeping the pandemic's macro values out of a VAR's estimates. `set_aside` is 1 on its dates."""

import numpy as np

from estimation.arrays import Flags, Floats


def touched_dates(set_aside: Floats, lags: int) -> Flags:
    """Flag each date after the first `lags` whose own value or lags are set aside."""
    return np.convolve(set_aside, np.ones(lags + 1), mode="valid") > 0


def bridged(series: Floats, set_aside: Floats) -> Floats:
    """Draw each row straight across its set-aside dates, for equations that still need values."""
    dates, kept = np.arange(series.shape[1]), np.broadcast_to(set_aside == 0, series.shape)
    lines = zip(series, kept, strict=True)
    return np.array([np.interp(dates, dates[keep], values[keep]) for values, keep in lines])
