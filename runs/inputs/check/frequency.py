"""Series that are too coarse for a model, whether they are stored so or only look finer."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from data_sources.catalogue.formulas import Available, absent_series
from data_sources.catalogue.indicators import find_indicator, missing_series, stored_frequency
from data_sources.catalogue.origins import ORIGINS
from data_sources.errors import DataError
from data_sources.frequency import Frequency
from estimation.arrays import Floats

_FEWEST_STEPS = 12


def too_coarse(found: Mapping[str, Frequency], needed: Frequency) -> str:
    """Say how often each series is `found`, and what to do about it."""
    facts = []
    for frequency in dict.fromkeys(found.values()):
        ids = [one for one in found if found[one] is frequency]
        facts.append(f"{'; '.join(ids)} {'are' if ids[1:] else 'is'} {frequency}")
    remedy = "Import finer data, or choose another variable."
    quarterly = [one for one in found if found[one] is Frequency.QUARTERLY]
    if quarterly and needed is Frequency.MONTHLY:
        remedy = (
            f"Interpolate by writing chow_lin({quarterly[0]}, MONTHLY), with the id of a related "
            "monthly series for MONTHLY. Or use the STFM, which takes quarterly series."
        )
    return f"{', and '.join(facts)}, but the data must be {needed} or finer. {remedy}"


def require_series(keys: Sequence[str], available: Available) -> None:
    """Raise one error that names every series that a monthly model lacks, and how to get each."""
    absent, coarse, needed = {}, {}, Frequency.MONTHLY
    for key in keys:
        for series in missing_series(key, Frequency.MONTHLY, available):
            indicator = find_indicator(key, available)
            if not (found := stored_frequency(series, available)):
                absent[series] = ORIGINS.get(series, f"for {indicator.name}")
                continue
            coarse[series] = found
            for source in indicator.sources:
                lacking = absent_series(source.formula, Frequency.MONTHLY, available)
                needed = lacking.get(series, needed)
    faults = [too_coarse(coarse, needed)] if coarse else []
    if absent:
        listed = "; ".join(f"{series} ({origin})" for series, origin in absent.items())
        faults.append(
            f"These series are not stored: {listed}. Save each as a CSV file with the columns "
            "observation_date and its id, and add them with `stressboard data import FILE`."
        )
    if faults:
        raise DataError(" ".join(faults))


def repeated_for(values: Floats, dates: pd.DatetimeIndex) -> Frequency | None:
    """Recognise a quarter's or a year's value that was copied into each of its months."""
    moves = np.flatnonzero(np.diff(values)) + 1
    if not _FEWEST_STEPS <= len(moves) <= len(values) / 2:
        return None
    months = dates.month.to_numpy()[moves]
    for frequency in (Frequency.ANNUAL, Frequency.QUARTERLY):
        if np.ptp(months % (12 // frequency.per_year)) == 0:
            return frequency
    return None
