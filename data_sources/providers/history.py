"""Whether a download may take the place of what is stored, so that no model loses history."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from data_sources.catalogue.formulas import Available, MissingSeriesError, find_series
from data_sources.catalogue.indicators import catalogue, read_indicator
from data_sources.errors import DataError
from data_sources.frequency import Frequency, average, period_dates
from data_sources.providers.outcome import SOURCES
from data_sources.series import Series

_TOLERANCE = 0.002  # allows for rounding, and for two publishers of one price
_SHARE = 0.95
_FEWEST_SHARED = 4
_SEAM = 20
_SHORT_MONTHS = 120
# Where FRED-MD and FRED-QD start. Older values are not worth keeping a series out of date for.
_EARLIEST_SAMPLE = pd.Timestamp("1959-01-01")
_JOINED = "; earlier values from "
_IMPORT = "To use it anyway, download the file yourself and import it."


@dataclass(frozen=True)
class Verdict:
    series: Series | None  # to store
    remark: str = ""  # to follow the ids that it applies to
    failed: bool = False


def _by_period(series: Series) -> pd.Series:
    values = series.values.set_axis(
        period_dates(pd.DatetimeIndex(series.values.index), series.frequency)
    )
    return values[~values.index.duplicated()]


def _agree(old: pd.Series, new: pd.Series) -> bool:
    """On nearly all shared dates, and also on the first ones, where a join would be made."""
    old, new = old.align(new, join="inner")
    if len(old) < _FEWEST_SHARED:
        return False
    close = np.isclose(new, old, rtol=_TOLERANCE, atol=0)
    return bool(min(close.mean(), close[:_SEAM].mean()) >= _SHARE)


def _against_stored(new: Series, old: Series) -> Verdict:
    before, after = _by_period(old), _by_period(new)
    new = replace(
        new, name=new.name or old.name, transform_code=new.transform_code or old.transform_code
    )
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
    dates = period_dates(pd.DatetimeIndex(old.values.index), old.frequency)
    joined = replace(
        new,
        values=pd.concat([old.values[dates < after.index[0]], new.values]),
        source=new.source + _JOINED + old.source.split(_JOINED)[-1],
    )
    remark = (
        "the download starts later than the stored copy. They agree where they overlap, so the "
        "earlier values are kept."
    )
    return Verdict(joined, remark)


def _hides_longer_series(new: Series, available: Available, then: Available) -> bool:
    """Formulas choose among the frequencies of an id without looking at their spans."""
    for frequency in Frequency:
        try:
            old = find_series(new.id, frequency, available)
        except MissingSeriesError:
            continue
        if old.frequency is not new.frequency and find_series(new.id, frequency, then) is new:
            # No model is annual, and a year's average would hide what a quarter shows.
            at = Frequency.QUARTERLY if frequency is Frequency.ANNUAL else frequency
            before, after = (
                average(one.values, one.frequency, at).dropna().index for one in (old, new)
            )
            if len(before) and (after.empty or after[0] > before[0] or after[-1] < before[-1]):
                return True
    return False


def _months(key: str, available: Available) -> int:
    try:
        return len(read_indicator(key, Frequency.MONTHLY, available).values)
    except DataError:
        return 0


def _hides_longer_stand_in(new: Series, available: Available, then: Available) -> bool:
    """The catalogue prefers the real thing to a stand-in, however little of it there is."""
    if len(new.values) / new.frequency.per_year * 12 >= _SHORT_MONTHS:
        return False
    return any(
        _months(key, then) < min(_months(key, available), _SHORT_MONTHS)
        for key, indicator in catalogue().items()
        if any(new.id in source.formula for source in indicator.sources)
    )


def judge(new: Series, available: Available, asked_for: bool = False) -> Verdict:
    """`asked_for` is for a series that the user named, and so wants however short it is."""
    old = available.get((new.id, new.frequency))
    verdict = _against_stored(new, old) if old else Verdict(new)
    if (kept := verdict.series) is None or (old and not old.bundled):
        return verdict
    then = {**available, (kept.id, kept.frequency): kept}
    if _hides_longer_series(kept, available, then):
        return Verdict(
            None,
            "not stored, since a copy at another frequency covers more dates and stays in use.",
        )
    if not asked_for and _hides_longer_stand_in(kept, available, then):
        remark = (
            "not stored, since its few years would displace a much longer stand-in. Import its "
            "full history, or add it by its id to use it as it is."
        )
        return Verdict(None, remark)
    return verdict
