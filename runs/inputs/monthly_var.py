"""The variables of a monthly VAR: complete over the sample, and in logs where that applies."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from data_sources.catalogue.formulas import Available
from data_sources.catalogue.indicators import Quantity, find_indicator, missing_series
from data_sources.catalogue.origins import ORIGINS
from data_sources.frequency import Frequency
from estimation.analysis.pandemic import touched_dates
from estimation.errors import InputError
from estimation.model import Variable
from estimation.spec import MonthlyVarSpec
from runs.inputs.macro import (
    completed,
    fill_gaps,
    percent_log,
    period_span,
    read_required,
    reject_constant,
    sample_edges,
)
from runs.inputs.resolved import blamed_on, describe_variables

_COLLINEAR = 1e-6  # the least that other variables may leave unexplained, in standard deviations


def require_series(keys: Sequence[str], available: Available, setting: str) -> None:
    """Raise one error that names every absent series, and where to get each."""
    with blamed_on(setting):
        absent = {
            series: ORIGINS.get(series, f"for {find_indicator(key, available).name}")
            for key in keys
            for series in missing_series(key, Frequency.MONTHLY, available)
        }

    if absent:
        listed = "; ".join(f"{series} ({origin})" for series, origin in absent.items())
        raise InputError(
            f"These series are not stored: {listed}. Save each as a CSV file with the columns "
            "observation_date and its id, and add them with `stressboard data import FILE`.",
            setting,
        )


def read_variables(
    spec: MonthlyVarSpec, keys: Sequence[str], available: Available, setting: str
) -> list[Quantity]:
    require_series(keys, available, setting)
    found = [read_required(key, setting, available, sample_edges(spec)) for key in keys]
    return completed(spec, found, setting)


def _reject_collinear(series: pd.DataFrame, variables: dict[str, Variable]) -> None:
    changes = series.diff().iloc[1:]
    changes = (changes - changes.mean()).loc[:, changes.std() > 1e-9 * changes.abs().max()]
    standardised = changes.to_numpy() / np.linalg.norm(changes, axis=0)
    for i in range(1, standardised.shape[1]):
        weights = np.linalg.lstsq(standardised[:, :i], standardised[:, i])[0]
        if np.linalg.norm(standardised[:, i] - standardised[:, :i] @ weights) < _COLLINEAR:
            others = [variables[key].name for key in changes.columns[:i][np.abs(weights) > 1e-4]]
            raise InputError(
                f"{variables[changes.columns[i]].name} is collinear with {' and '.join(others)}: "
                "it follows from them exactly, so it has no shock of its own. Remove one of them.",
                "variables",
            )


def _note_interpolation(quantity: Quantity, months: pd.DatetimeIndex, notes: list[str]) -> None:
    for series in quantity.series:
        if series.frequency is Frequency.QUARTERLY:
            beyond = months[months >= series.last_date + pd.DateOffset(months=3)]
            span = ""
            if len(beyond):
                span = f", and extrapolated for {period_span(beyond[0], beyond[-1])}"
            notes.append(f"{quantity.name} is interpolated from quarterly data (Chow-Lin){span}.")


def var_data(
    quantities: Sequence[Quantity], months: pd.DatetimeIndex, notes: list[str]
) -> tuple[pd.DataFrame, dict[str, Variable]]:
    """Give the VAR's series over the months, and the description of each."""
    columns, variables = {}, describe_variables(quantities)
    for quantity in quantities:
        key, values = quantity.indicator.key, fill_gaps(quantity, months, notes, "variables")
        reject_constant(values, quantity.name, "variables")
        _note_interpolation(quantity, months, notes)
        if quantity.indicator.logged:
            values = percent_log(values, quantity.name, "variables")
            unit = f"percent above {months[0]:%B %Y}, in logs"
            variables[key] = replace(variables[key], unit=unit, logged=True)
        columns[key] = values
    series = pd.DataFrame(columns)
    _reject_collinear(series, variables)
    return series, variables


def check_length(spec: MonthlyVarSpec, set_aside: pd.Series, needed: int) -> None:
    """Refuse a sample with fewer than `needed` months after the lags and the pandemic."""
    flags, months = set_aside.to_numpy(float), set_aside.index
    usable = int((~touched_dates(flags, spec.lags)).sum()) if len(flags) > spec.lags else 0
    if usable < needed:
        raise InputError(
            f"The sample from {period_span(months[0], months[-1])} leaves {usable} months after "
            f"{spec.lags} lags{' and the pandemic' if flags.any() else ''}, and so many lags and "
            f"variables need {needed}. Use fewer of either, or a longer sample.",
            "lags",
        )
