"""Decide whether a download may replace what is stored, so that no model loses history."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from data_sources.catalogue.formulas import Available, MissingSeriesError, find_series
from data_sources.catalogue.indicators import catalogue, read_indicator
from data_sources.errors import DataError
from data_sources.frequency import Frequency, average, period_dates
from data_sources.providers.outcome import SOURCES
from data_sources.series import Series

_TOLERANCE = 0.002  # This allows for rounding, and for two publishers of one price.
_SHARE = 0.95  # At least this share of dates must be present, and must agree.
_FEWEST_SHARED = 4
_SEAM = 20  # A join is checked on this many of the first shared dates.
_SHORT_MONTHS = 120
# FRED-MD and FRED-QD start here. Older values are not worth keeping a series out of date for.
_EARLIEST_SAMPLE = pd.Timestamp("1959-01-01")
_JOINED = "; earlier values from "
_IMPORT = "To use it anyway, download the file yourself and import it."


@dataclass(frozen=True)
class Verdict:
    series: Series | None  # This is what to store, if anything.
    remark: str = ""  # A message puts it after the ids that it applies to.
    failed: bool = False


def _periods(series: Series) -> pd.DatetimeIndex:
    return period_dates(pd.DatetimeIndex(series.values.index), series.frequency)


def _by_period(series: Series) -> pd.Series:
    values = series.values.set_axis(_periods(series))
    return values[~values.index.duplicated()]


def _agree(old: pd.Series, new: pd.Series) -> bool:
    """Say whether two copies agree on nearly all shared dates, and on those where they join."""
    old, new = old.align(new, join="inner")
    if len(old) < _FEWEST_SHARED:
        return False
    close = np.isclose(new, old, rtol=_TOLERANCE, atol=0)
    return bool(min(close.mean(), close[:_SEAM].mean()) >= _SHARE)


def _against_stored(new: Series, old: Series) -> Verdict:
    before, after = _by_period(old), _by_period(new)
    code = new.transform_code or old.transform_code
    new = replace(new, name=new.name or old.name, transform_code=code)
    if after.index[-1] < before.index[-1]:
        return Verdict(None, "the download ends earlier than the stored copy, which stays in use.")
    missing = ~before.loc[after.index[0] :].index.isin(after.index)
    if missing.sum() > max(2, (1 - _SHARE) * len(missing)):
        remark = f"the download has gaps that the stored copy lacks, so it is not used. {_IMPORT}"
        return Verdict(None, remark, failed=True)
    if after.index[0] <= before.index[0]:
        imported = not old.bundled and not old.source.startswith(tuple(SOURCES.values()))
        if imported and not _agree(before, after):
            remark = "the download replaces other values that you imported. They stay as a version."
            return Verdict(new, remark)
        return Verdict(new)
    if not _agree(before, after):
        if after.index[0] <= _EARLIEST_SAMPLE:
            remark = (
                "the download starts later than the stored copy and disagrees with it. It reaches "
                f"back to {_EARLIEST_SAMPLE.year} or earlier, so it replaces that copy whole."
            )
            return Verdict(new, remark)
        remark = (
            "the download starts later than the stored copy, and the two disagree or share too few "
            f"dates to be joined. The stored copy stays in use and is not up to date. {_IMPORT}"
        )
        return Verdict(None, remark, failed=True)
    joined = replace(
        new,
        values=pd.concat([old.values[_periods(old) < after.index[0]], new.values]),
        source=new.source + _JOINED + old.source.split(_JOINED)[-1],
    )
    remark = (
        "the download starts later than the stored copy. They agree where they overlap, so the "
        "earlier values are kept."
    )
    return Verdict(joined, remark)


def _hides_longer_series(new: Series, available: Available, if_stored: Available) -> bool:
    """Say whether formulas would read `new` in place of a longer copy at another frequency."""
    for frequency in Frequency:
        try:
            old = find_series(new.id, frequency, available)
        except MissingSeriesError:
            continue
        if old.frequency is not new.frequency and find_series(new.id, frequency, if_stored) is new:
            # No model is annual, and a year's average would hide what a quarter shows.
            at = Frequency.QUARTERLY if frequency is Frequency.ANNUAL else frequency
            before = average(old.values, old.frequency, at).dropna().index
            after = average(new.values, new.frequency, at).dropna().index
            if len(before) and (after.empty or after[0] > before[0] or after[-1] < before[-1]):
                return True
    return False


def _months(key: str, available: Available) -> int:
    """Count the months for which the catalogue can give this indicator."""
    try:
        return len(read_indicator(key, Frequency.MONTHLY, available).values)
    except DataError:
        return 0


def _hides_longer_stand_in(new: Series, available: Available, if_stored: Available) -> bool:
    """Say whether `new` would displace a longer stand-in. The catalogue ignores lengths."""
    if len(new.values) / new.frequency.per_year * 12 >= _SHORT_MONTHS:
        return False
    return any(
        _months(key, if_stored) < min(_months(key, available), _SHORT_MONTHS)
        for key, indicator in catalogue().items()
        if any(new.id in source.formula for source in indicator.sources)
    )


def judge(new: Series, available: Available, asked_for: bool = False) -> Verdict:
    """Decide what to store. A series that the user `asked_for` by id is wanted however short."""
    old = available.get(new.key)
    verdict = _against_stored(new, old) if old else Verdict(new)
    if (kept := verdict.series) is None or (old and not old.bundled):
        return verdict
    if_stored = {**available, kept.key: kept}
    if _hides_longer_series(kept, available, if_stored):
        remark = "not stored, since a copy at another frequency covers more dates and stays in use."
        return Verdict(None, remark)
    if not asked_for and _hides_longer_stand_in(kept, available, if_stored):
        remark = (
            "not stored, since its few years would displace a much longer stand-in. Import its "
            "full history, or add it by its id to use it as it is."
        )
        return Verdict(None, remark)
    return verdict
