"""What resolving a spec gives, and the record of where its data came from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from data_sources.catalogue.indicators import OTHER_CATEGORY, Quantity, UnavailableError
from data_sources.errors import DataError
from data_sources.series import Series, fingerprint
from estimation.errors import InputError
from estimation.model import Inputs, Variable
from estimation.spec import Direction, Spec
from runs.inputs.check.fault import Flaw
from runs.inputs.check.frequency import too_coarse
from runs.inputs.check.positive import refuse_if_nothing_is_left


@dataclass(frozen=True, eq=False)
class Resolved:
    spec: Spec  # with the sample's dates filled in
    inputs: Inputs
    sources: list[dict[str, Any]]
    notes: list[str]
    benchmarks: list[dict[str, Any]] = field(default_factory=list)  # shown beside the result only
    flaws: list[Flaw] = field(default_factory=list)  # what the check of the data found


@contextmanager
def blamed_on(setting: str) -> Iterator[None]:
    """Report a fault in the data as a fault of the setting that asked for them."""
    try:
        yield
    except DataError as error:
        if isinstance(error, UnavailableError) and error.found:
            message = too_coarse({error.missing: error.found}, error.needed)
            raise InputError(message, setting) from None
        raise InputError(str(error), setting) from None


def note_left_out(notes: list[str], why: str, names: Sequence[str]) -> None:
    if names:
        notes.append(f"Left out, {why}: {'; '.join(names)}.")


def describe_variables(quantities: Iterable[Quantity]) -> dict[str, Variable]:
    return {
        quantity.indicator.key: Variable(
            name=quantity.name,
            unit=quantity.unit,
            formula=quantity.source.formula,
            category=quantity.indicator.category,
            stress_sign=quantity.indicator.stress_sign,
            frequency=quantity.frequency.value,
            summed=quantity.indicator.summed,
            region=quantity.indicator.region,
        )
        for quantity in quantities
    }


def describe_series(used: Iterable[Series]) -> list[dict[str, Any]]:
    return [
        {
            "series": series.id,
            "name": series.name,
            "frequency": series.frequency.value,
            "source": series.source,
            "bundled": series.bundled,
            "revised": series.revised,
            "retrieved": series.retrieved or None,
            "last_date": f"{series.last_date:%Y-%m-%d}",
            "hash": fingerprint(series.values),
        }
        | ({"stored_as": series.alias_of} if series.alias_of else {})
        for series in dict.fromkeys(used)
    ]


def describe_sources(quantities: Iterable[Quantity]) -> list[dict[str, Any]]:
    return describe_series(series for quantity in quantities for series in quantity.series)


def source_hashes(sources: Iterable[dict[str, Any]]) -> list[tuple[str, str]]:
    return sorted((one["series"], one["hash"]) for one in sources)


def stored_quantities(
    keys: Iterable[str], read: Callable[[str], Quantity], setting: str, notes: list[str]
) -> Iterator[Quantity]:
    """Read each key. Catalogue indicators whose series are absent are left out, with a note."""
    absent, coarse = [], []
    for key in keys:
        with blamed_on(setting):
            try:
                refuse_if_nothing_is_left(quantity := read(key), setting)
                yield quantity
            except UnavailableError as error:
                name, series = error.indicator.name, error.missing
                if error.indicator.category == OTHER_CATEGORY:
                    raise
                if error.found:
                    coarse.append(f"{name} ({series} is {error.found}, not {error.needed})")
                else:
                    absent.append(f"{name} ({series})")
    note_left_out(notes, "as their series are not stored", absent)
    note_left_out(notes, "until finer data are imported", coarse)


def without_repeats(
    quantities: list[Quantity], notes: list[str], keep: Sequence[str] = ()
) -> list[Quantity]:
    """Drop quantities that repeat another's values, since a factor would lock on to the pair."""
    kept: dict[str, Quantity] = {}
    for quantity in sorted(
        quantities, key=lambda one: (one.indicator.key not in keep, bool(one.source.stand_in))
    ):
        twin = kept.setdefault(fingerprint(quantity.values), quantity)
        if twin is not quantity:
            notes.append(f"{quantity.indicator.name} is left out, as it would repeat {twin.name}.")
    return [quantity for quantity in quantities if quantity in kept.values()]


def stand_in_notes(quantities: Iterable[Quantity]) -> list[str]:
    return [
        f"{quantity.name} stands in for {quantity.indicator.name}, which this sample lacks."
        for quantity in quantities
        if quantity.source.stand_in
    ]


def frame(quantities: Iterable[Quantity], dates: pd.DatetimeIndex) -> pd.DataFrame:
    columns = {quantity.indicator.key: quantity.values.reindex(dates) for quantity in quantities}
    return pd.DataFrame(columns, index=dates)


def orient(
    variables: dict[str, Variable], key: str, direction: Direction, notes: list[str]
) -> None:
    """Record whether the variable that defines stress rises (1) or falls (-1), or 0 if unknown."""
    sign = {"rises": 1, "falls": -1}.get(direction, variables[key].stress_sign)
    variables[key] = replace(variables[key], stress_sign=sign)
    if sign < 0:
        notes.append(f"{variables[key].name} falls under stress, so a fall counts as more stress.")
    elif not sign:
        notes.append(f"{variables[key].name} is taken to rise under stress.")
