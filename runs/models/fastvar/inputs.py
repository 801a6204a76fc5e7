"""FASTVAR's inputs: complete macro variables and an unbalanced financial panel, by month."""

from functools import partial

import pandas as pd

from data_sources.catalogue.formulas import Available
from data_sources.catalogue.indicators import Quantity, read_indicator
from data_sources.frequency import Frequency, calendar
from estimation.errors import InputError
from estimation.fastvar.sampler.problem import build_problem, check_length
from estimation.fastvar.spec import FastvarSpec
from estimation.model import Inputs
from runs.inputs.check.data_check import DataCheck
from runs.inputs.length import extended_back, long_enough
from runs.inputs.macro import (
    completed,
    pandemic_months,
    read_required,
    sample_dates,
    with_asked_log,
    with_sample,
)
from runs.inputs.periods import period_span
from runs.inputs.resolved import (
    Resolved,
    describe_sources,
    describe_variables,
    frame,
    note_left_out,
    stand_in_notes,
    stored_quantities,
    without_repeats,
)

_FEWEST_VALUES = 24


def _check_anchor(
    spec: FastvarSpec, anchor: Quantity, months: pd.DatetimeIndex, notes: list[str]
) -> None:
    values = anchor.values.reindex(months).dropna()
    if len(values) < max(_FEWEST_VALUES, len(months) // 4):
        raise InputError(
            f"The anchor, {anchor.name}, has {len(values)} of the {len(months)} months from "
            f"{period_span(months[0], months[-1])}, too few to fix the factor. Choose another "
            "anchor or sample.",
            "anchor",
        )
    if values.index[-1] < months[-1]:
        notes.append(
            f"The anchor, {anchor.name}, stops in {values.index[-1]:%B %Y}. Later readings rest on "
            "whatever other indicators remain, so their bands are wider."
        )
    if spec.anchor_direction == "automatic" and not anchor.indicator.stress_sign:
        notes.append(f"The anchor, {anchor.name}, is taken to rise under stress.")


def _financial_panel(spec: FastvarSpec, check: DataCheck) -> list[Quantity]:
    quantities, short, months, notes = [], [], check.dates, check.notes
    read = partial(
        read_indicator, frequency=Frequency.MONTHLY, available=check.available, dates=months
    )
    for quantity in stored_quantities(spec.financial, read, "financial", notes):
        if spec.extend_back:
            quantity = extended_back(quantity, check.available, months[0])
        quantity = with_asked_log(quantity, "financial")
        check.admit([quantity], "financial", optional=True)
        values = quantity.values.reindex(months)
        if values.count() < _FEWEST_VALUES and quantity.indicator.key != spec.anchor:
            short.append(quantity.name)
        else:
            quantities.append(quantity)
    note_left_out(notes, f"with fewer than {_FEWEST_VALUES} months in the sample", short)
    distinct = without_repeats(quantities, notes, keep=[spec.anchor])
    columns = {one: one.values.reindex(months) for one in distinct}
    return list(long_enough(columns, Frequency.MONTHLY, spec.fewest_years, notes, [spec.anchor]))


def resolve(spec: FastvarSpec, available: Available) -> Resolved:
    notes: list[str] = []
    macro = completed(spec, [read_required(key, "macro", available) for key in spec.macro], "macro")
    macro = [with_asked_log(one, "macro") for one in macro]
    months = sample_dates(spec, macro)
    if spec.end_with_anchor and not spec.end:
        last = read_required(spec.anchor, "anchor", available, months).values.index[-1]
        months = months[months <= max(last, months[0])]
    spec = with_sample(spec, months)
    set_aside = pandemic_months(spec, macro, months, notes)
    check_length(spec, set_aside.to_numpy(float))
    check = DataCheck(months, available, notes)
    anchor = read_required(spec.anchor, "anchor", available, months)
    if not anchor.catalogued:
        check.admit([anchor], "financial", optional=True)
    _check_anchor(spec, anchor, months, notes)
    financial = _financial_panel(spec, check)
    notes += stand_in_notes([*macro, *financial])

    columns = pd.DataFrame({one.indicator.key: check.complete(one, "macro") for one in macro})
    used, panel = columns.mask(set_aside, axis=0), frame(financial, months)
    for one in macro:
        check.examine(one, used[one.indicator.key], "macro")
    for one in financial:
        check.examine(one, panel[one.indicator.key], "financial", unbalanced=True)
    check.compare(macro, used, "macro")
    check.compare_pairs([*macro, *financial], used.join(panel))
    frames = {
        "macro": columns,
        "financial": panel,
        "set_aside": set_aside.to_frame("set_aside").astype(float),
    }
    # Market data that are newer than any macro data carry the reading on.
    newest = max(one.values.index[-1] for one in financial)
    if months[-1] == min(one.values.index[-1] for one in macro) < newest:
        frames["later"] = frame(financial, calendar(months[-1], newest, Frequency.MONTHLY)[1:])
    inputs = Inputs(frames, describe_variables([*macro, *financial]))
    build_problem(spec, inputs)  # This raises the model's own errors before a job is queued.
    return Resolved(spec, inputs, describe_sources([*macro, *financial]), notes, flaws=check.flaws)
