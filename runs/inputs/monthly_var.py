"""The variables of a monthly VAR: complete over the sample, and in logs where that applies."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from data_sources.catalogue.formulas import Available
from data_sources.catalogue.indicators import Quantity
from estimation.analysis.pandemic import touched_dates
from estimation.errors import InputError
from estimation.model import Variable
from estimation.spec import MonthlyVarSpec
from runs.inputs.check.data_check import DataCheck
from runs.inputs.check.frequency import require_series
from runs.inputs.macro import completed, percent_log, read_required, sample_edges
from runs.inputs.periods import period_span
from runs.inputs.resolved import blamed_on, describe_variables


def read_variables(
    spec: MonthlyVarSpec, keys: Sequence[str], available: Available, setting: str
) -> list[Quantity]:
    with blamed_on(setting):
        require_series(keys, available)
    found = [read_required(key, setting, available, sample_edges(spec)) for key in keys]
    return completed(spec, found, setting)


def var_data(
    quantities: Sequence[Quantity], set_aside: pd.DataFrame, check: DataCheck
) -> tuple[pd.DataFrame, dict[str, Variable]]:
    """Give the VAR's series over the sample, and the description of each."""
    columns, variables = {}, describe_variables(quantities)
    for quantity in quantities:
        key, values = quantity.indicator.key, check.complete(quantity, "variables")
        if quantity.indicator.logged:
            values = percent_log(values, quantity, "variables")
            unit = f"percent above {check.dates[0]:%B %Y}, in logs"
            variables[key] = replace(variables[key], unit=unit, logged=True)
        columns[key] = values
    series = pd.DataFrame(columns)
    used = series.where(set_aside == 0)
    for quantity in quantities:
        check.examine(quantity, used[quantity.indicator.key], "variables")
    check.compare(quantities, used, "variables")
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
