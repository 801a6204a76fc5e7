"""Indicators that cover too little of the sample to be standardised like the others."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from data_sources.catalogue.formulas import Available, can_evaluate, evaluate
from data_sources.catalogue.indicators import Quantity, Source
from data_sources.frequency import Frequency
from runs.inputs.resolved import note_left_out

_YEARS_WITHOUT_A_NOTE = 5


def extended_back(quantity: Quantity, available: Available, first: pd.Timestamp) -> Quantity:
    """Fill the periods from `first` until an indicator starts from its other true sources."""
    for other in () if quantity.source.stand_in else quantity.indicator.sources:
        if quantity.values.empty or (start := quantity.values.index[0]) <= first:
            break
        formula = f"extended_back({quantity.source.formula}, {other.formula})"
        if not other.stand_in and can_evaluate(formula, quantity.frequency, available):
            values, series = evaluate(formula, quantity.frequency, available)
            if len(values[(values.index >= first) & (values.index < start)]):
                source = Source(formula=formula)
                quantity = replace(quantity, source=source, values=values, series=series)
    return quantity


def _shorter_than(periods: int, columns: dict[Quantity, pd.Series]) -> list[Quantity]:
    return [
        one
        for one, values in columns.items()
        if np.ptp(np.flatnonzero(values.notna())) < min(periods, len(values) / 2)
    ]


def long_enough(
    columns: dict[Quantity, pd.Series],
    frequency: Frequency,
    years: int,
    notes: list[str],
    keep: Collection[str] = (),
) -> dict[Quantity, pd.Series]:
    """Leave out the indicators with a short span, unless too few would remain."""
    brief = _shorter_than(frequency.per_year * years, columns)
    brief = [one for one in brief if one.indicator.key not in keep]
    if len(columns) - len(brief) >= 2:
        why = f"with under {years} year{'s' if years > 1 else ''} of data"
        note_left_out(notes, why, [one.name for one in brief])
        columns = {one: values for one, values in columns.items() if one not in brief}
    if kept := _shorter_than(frequency.per_year * _YEARS_WITHOUT_A_NOTE, columns):
        notes.append(
            f"Standardised on under {_YEARS_WITHOUT_A_NOTE} years, in which a small move can pass "
            f"for stress: {'; '.join(one.name for one in kept)}. Import a longer history, or raise "
            "“Fewest years of data”."
        )
    return columns
