"""The VARX's inputs: complete monthly variables, and a state that is high or low in each month."""

from contextlib import suppress
from dataclasses import replace

import pandas as pd

from data_sources.catalogue.formulas import Available
from data_sources.catalogue.indicators import (
    MACRO_CATEGORIES,
    OTHER_CATEGORY,
    Quantity,
    missing_series,
    read_stand_ins,
    stored_frequency,
)
from data_sources.economies import is_published_index
from data_sources.frequency import Frequency
from estimation.errors import InputError
from estimation.model import Inputs
from estimation.varx.spec import VarxSpec
from runs.inputs.check.data_check import DataCheck
from runs.inputs.check.frequency import require_series
from runs.inputs.macro import (
    completed,
    pandemic_months,
    sample_dates,
    set_aside_flags,
    with_asked_log,
    with_sample,
)
from runs.inputs.monthly_var import check_length, read_variables, var_data
from runs.inputs.periods import period_span
from runs.inputs.resolved import (
    Resolved,
    blamed_on,
    describe_sources,
    describe_variables,
    orient,
    stand_in_notes,
)

_SPARE_MONTHS = 36  # beyond one for each coefficient of the longest equation
_TOLERATED_DELAY = pd.DateOffset(months=6)
_FIVE_YEARS = 60
_FEWEST_IN_A_STATE = 12


def _lacking(spec: VarxSpec, available: Available) -> tuple[list[str], list[str]]:
    """List the optional variables whose series are not stored, and those that are too coarse."""
    absent, coarse = list[str](), list[str]()
    fast = spec.variables[spec.variables.index(spec.shocked) + 1 :]
    for key in fast if spec.keep_current else ():
        with blamed_on("variables"):
            missing = missing_series(key, Frequency.MONTHLY, available)
        if missing:
            stored = all(stored_frequency(one, available) for one in missing)
            (coarse if stored else absent).append(key)
    return absent, coarse


def _read(
    spec: VarxSpec,
    available: Available,
    shocked: Quantity,
    states: list[Quantity],
    notes: list[str],
) -> list[Quantity]:
    """Read the variables, except fast ones that repeat a stand-in or, if asked, end too early."""
    place, optional = spec.variables.index(spec.shocked) + 1, spec.keep_current
    absent, coarse = _lacking(spec, available)
    if absent:
        notes.append(f"Left out, as their series are not stored: {', '.join(absent)}.")
    keys = [key for key in spec.variables if key not in (*absent, *coarse)]
    if len(keys) == place:  # Without a fast variable, the coarse ones are the cause to report.
        with suppress(InputError):
            spec.check_room(tuple(keys))
            coarse = []
        keys += coarse
    quantities = read_variables(spec, keys, available, "variables")
    kept = [*quantities[: place - 1], shocked]
    # Filling in the sample's end must not bring back a variable, or the spec would not repeat.
    needed = min(quantity.values.index[-1] for quantity in (*kept, *states)) - _TOLERATED_DELAY
    needed = min(needed, pd.Timestamp(spec.end or needed).replace(day=1))
    avoided = spec.avoid_indexes and shocked.source.stand_in
    for quantity in quantities[place:]:
        if shocked.source.stand_in and quantity.source.formula == shocked.source.formula:
            notes.append(
                f"{quantity.name} is left out as a fast variable, since it is the shocked one."
            )
        elif avoided and is_published_index(quantity.source.formula):
            notes.append(
                f"{quantity.name} is left out: it is smoothed with later data and holds the "
                "stand-in, so it would foretell the shocks."
            )
        elif optional and quantity.values.index[-1] < needed:
            notes.append(
                f"{quantity.name} is left out, as it would end the sample in "
                f"{quantity.values.index[-1]:%B %Y}."
            )
        else:
            kept.append(quantity)
    spec.check_room(tuple(quantity.indicator.key for quantity in kept))
    return kept


def _state_gap(spec: VarxSpec, quantity: Quantity) -> Quantity:
    """Subtract the state variable's five-year average from it, if that is the spec's rule."""
    if spec.state_rule == "mean":
        return quantity
    values = quantity.values.asfreq("MS")
    average = values.rolling(_FIVE_YEARS, min_periods=_FIVE_YEARS - 2).mean()
    gap = (values - average).iloc[_FIVE_YEARS - 1 :]
    if not gap.count():
        raise InputError(
            f"{quantity.name} is too short for a five-year average. Set it against its mean.",
            "state_rule",
        )
    return replace(quantity, values=gap.dropna())


def _high(spec: VarxSpec, state: Quantity, set_aside: pd.Series, check: DataCheck) -> pd.Series:
    values = check.complete(state, "state")
    high = values > (values[~set_aside].mean() if spec.state_rule == "mean" else 0)
    counted = high[~set_aside].iloc[spec.lags :]
    if min(counted.sum(), (~counted).sum()) < _FEWEST_IN_A_STATE:
        how = "never changes" if counted.nunique() == 1 else "hardly changes"
        raise InputError(
            f"The state {how}: {state.name} is high in {counted.sum()} of the {len(counted)} "
            f"months from {period_span(counted.index[0], counted.index[-1])}, and each state needs "
            f"{_FEWEST_IN_A_STATE}. Choose another variable, rule or sample.",
            "state",
        )
    check.examine(state, values.mask(set_aside), "state", shape_matters=False)
    return high


def _resolve(spec: VarxSpec, available: Available, shocked: Quantity) -> Resolved:
    notes: list[str] = []
    states = read_variables(spec, [spec.state] if spec.state else [], available, "state")
    states = [_state_gap(spec, with_asked_log(quantity, "state")) for quantity in states]
    quantities = _read(spec, available, shocked, states, notes)
    used = [*quantities, *states]
    months = sample_dates(spec, used, dict.fromkeys(states, "the state variable "))
    spec = with_sample(spec, months)
    notes += stand_in_notes(used)

    categories = (*MACRO_CATEGORIES, OTHER_CATEGORY, "Euro area")
    macro = [
        one
        for one in quantities
        if one.indicator.key != spec.shocked and one.indicator.category in categories
    ]
    set_aside = pandemic_months(spec, macro, months, notes) if macro else pd.Series(False, months)
    extras = 1 + max(len(spec.terms), 2) * (spec.nonlinear_lags + 1)
    check_length(spec, set_aside, len(quantities) * (spec.lags + 1) + extras + _SPARE_MONTHS)
    check, flags = (
        DataCheck(months, available, notes),
        set_aside_flags(quantities, macro, set_aside),
    )
    check.left_out_as_coarse(_lacking(spec, available)[1])
    series, variables = var_data(quantities, flags, check)
    high = _high(spec, states[0], set_aside, check) if states else pd.Series(False, months)
    orient(variables, spec.shocked, spec.direction, notes)
    frames = {
        "series": series,
        "set_aside": flags,
        "state": pd.DataFrame({"high": high.astype(float)}),
    }
    inputs = Inputs(frames, describe_variables(states) | variables)
    return Resolved(spec, inputs, describe_sources(used), notes, flaws=check.flaws)


def resolve(spec: VarxSpec, available: Available) -> Resolved:
    """If asked, shock a spread in place of a published index wherever the sample allows it.

    The answer is about the sample's large shocks, so an older sample does it less harm than a
    smoothed series, which has no surprises in it.
    """
    slow = spec.variables[: spec.variables.index(spec.shocked) + 1]
    try:
        shocked = read_variables(spec, slow, available, "variables")[-1]
    except InputError:
        with blamed_on("variables"):  # Name the fast variables that are too coarse as well.
            require_series([*slow, *_lacking(spec, available)[1]], available)
        raise
    if spec.avoid_indexes and shocked.source.stand_in:
        for spread in read_stand_ins(spec.shocked, Frequency.MONTHLY, available):
            if not is_published_index(spread.source.formula):
                with suppress(InputError):
                    return _resolve(spec, available, *completed(spec, [spread], "variables"))
    return _resolve(spec, available, shocked)
