"""The STFM's inputs: a quarterly panel made stationary, and a complete transition variable."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from data_sources.catalogue.formulas import Available
from data_sources.catalogue.indicators import (
    MACRO_CATEGORIES,
    OTHER_CATEGORY,
    Quantity,
    read_indicator,
)
from data_sources.frequency import Frequency, calendar
from estimation.errors import InputError
from estimation.model import Inputs
from estimation.stfm.sampler.problem import build_problem
from estimation.stfm.spec import StfmSpec
from runs.inputs.check.data_check import DataCheck
from runs.inputs.macro import (
    pandemic_months,
    read_required,
    sample_edges,
    set_aside_flags,
    with_sample,
)
from runs.inputs.resolved import (
    Resolved,
    describe_sources,
    describe_variables,
    frame,
    note_left_out,
    orient,
    stand_in_notes,
    stored_quantities,
    without_repeats,
)
from runs.models.stfm.sample import choose_sample, stationary

_QUARTERLY = Frequency.QUARTERLY
_FEWEST_VALUES = 20


def _set_aside(
    spec: StfmSpec, quantities: Sequence[Quantity], quarters: pd.DatetimeIndex, notes: list[str]
) -> pd.DataFrame:
    """Flag each macro value of a quarter that has a month in the pandemic window."""
    categories = (*MACRO_CATEGORIES, OTHER_CATEGORY)
    macro = [
        one
        for one in quantities
        if one.indicator.category in categories and one.indicator.key != spec.policy
    ]
    months = calendar(quarters[0], quarters[-1] + pd.DateOffset(months=2), Frequency.MONTHLY)
    inside = pandemic_months(spec, macro, months, notes).to_numpy().reshape(-1, 3).any(axis=1)
    return set_aside_flags(quantities, macro, pd.Series(inside, quarters))


def _usable(
    spec: StfmSpec, quantities: Sequence[Quantity], set_aside: pd.DataFrame, check: DataCheck
) -> list[Quantity]:
    kept, short = [], []
    for quantity in quantities:
        key = quantity.indicator.key
        values = quantity.values.reindex(set_aside.index)[set_aside[key] == 0]
        if values.count() >= _FEWEST_VALUES:
            setting = "leading" if key in spec.leading else "series"
            check.examine(quantity, values, setting, unbalanced=True)
            kept.append(quantity)
        elif key in spec.leading:
            raise InputError(
                f"{quantity.name} has {values.count()} usable quarters in the sample, and a "
                f"leading series needs {_FEWEST_VALUES}. Choose another, or a longer sample.",
                "leading",
            )
        else:
            short.append(quantity.name)
    note_left_out(check.notes, f"with fewer than {_FEWEST_VALUES} usable quarters", short)
    if len(kept) < spec.factors:
        raise InputError(
            f"There are more factors ({spec.factors}) than series with data ({len(kept)}). Use "
            "fewer factors, or add series.",
            "factors",
        )
    return kept


def _read_panel(spec: StfmSpec, check: DataCheck) -> list[Quantity]:
    available, quarters = check.available, check.dates
    read = partial(read_indicator, frequency=_QUARTERLY, available=available, dates=quarters)
    leading = [
        read_required(key, "leading", available, quarters, _QUARTERLY) for key in spec.leading
    ]
    others = list(stored_quantities(spec.panel[len(leading) :], read, "series", check.notes))
    check.admit(leading, "leading")
    check.admit(others, "series", optional=True)
    leading = [stationary(one, quarters, "leading") for one in leading]
    check.compare(leading, frame(leading, quarters), "leading")
    others = [stationary(one, quarters, "series") for one in others]
    distinct = without_repeats([*leading, *others], check.notes, keep=spec.leading)
    # A leading series that repeats another has too few values to be compared, and is refused later.
    return [*leading, *(one for one in others if one in distinct)]


def resolve(spec: StfmSpec, available: Available) -> Resolved:
    notes: list[str] = []
    levels = {
        key: read_required(key, "leading", available, sample_edges(spec), _QUARTERLY)
        for key in spec.leading
    }
    transition, quarters = choose_sample(spec, available, list(levels.values()), notes)
    spec = with_sample(spec, quarters)

    check = DataCheck(quarters, available, notes)
    quantities = _read_panel(spec, check)
    set_aside = _set_aside(spec, quantities, quarters, notes)
    quantities = _usable(spec, quantities, set_aside, check)
    notes += stand_in_notes([transition, *quantities])
    signal = check.complete(transition, "transition")
    if transition.indicator.category in MACRO_CATEGORIES:
        signal = signal.mask(set_aside.any(axis=1)).interpolate(limit_direction="both")
    check.examine(transition, signal, "transition")

    variables = describe_variables([transition, *quantities])
    for quantity in quantities:
        indicator = quantity.indicator
        variables[indicator.key] = replace(
            variables[indicator.key], logged=indicator.logged, differences=indicator.differences
        )
    orient(variables, spec.transition, spec.direction, notes)
    panel = frame(quantities, quarters)
    check.compare_pairs(quantities, panel.where(set_aside == 0))
    frames = {
        "panel": panel,
        "set_aside": set_aside[panel.columns],
        "transition": signal.to_frame(spec.transition),
        "policy": levels[spec.policy].values.reindex(quarters).to_frame(spec.policy),
    }
    inputs = Inputs(frames, variables)
    # This raises the model's own errors before a job is queued.
    priors = build_problem(spec, inputs).priors
    if not priors.threshold_lower < spec.threshold_mean < priors.threshold_upper:
        notes.append(
            f"Trimming holds the threshold between {priors.threshold_lower:.2f} and "
            f"{priors.threshold_upper:.2f}, away from its prior's mean of {spec.threshold_mean:g}."
        )
    return Resolved(
        spec, inputs, describe_sources([transition, *quantities]), notes, flaws=check.flaws
    )
