"""What resolving a spec gives, and the record of where its data came from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from data_sources.catalogue.indicators import OTHER_CATEGORY, Reading, UnavailableError
from data_sources.errors import DataError
from data_sources.series import Series, fingerprint
from estimation.errors import InputError
from estimation.model import Inputs, Variable
from estimation.spec import Direction, Spec


@dataclass(frozen=True, eq=False)
class Resolved:
    spec: Spec  # with the sample's dates filled in
    inputs: Inputs
    sources: list[dict[str, Any]]
    notes: list[str]
    benchmarks: list[dict[str, Any]] = field(default_factory=list)  # shown beside the result only


def describe_variables(readings: Iterable[Reading]) -> dict[str, Variable]:
    return {
        reading.indicator.key: Variable(
            name=reading.name,
            unit=reading.unit,
            formula=reading.source.formula,
            category=reading.indicator.category,
            stress_sign=reading.indicator.stress_sign,
            frequency=reading.frequency.value,
            summed=reading.indicator.summed,
            region=reading.indicator.region,
        )
        for reading in readings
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
        for series in dict.fromkeys(used)
    ]


def describe_sources(readings: Iterable[Reading]) -> list[dict[str, Any]]:
    return describe_series(series for reading in readings for series in reading.series)


def source_hashes(sources: Iterable[dict[str, Any]]) -> list[tuple[str, str]]:
    return sorted((one["series"], one["hash"]) for one in sources)


def stored_readings(
    keys: Iterable[str], read: Callable[[str], Reading], setting: str, notes: list[str]
) -> Iterator[Reading]:
    """A catalogue indicator whose series are absent is noted. Any other fault is an error."""
    absent = []
    for key in keys:
        try:
            reading = read(key)
        except DataError as error:
            if (
                not isinstance(error, UnavailableError)
                or error.indicator.category == OTHER_CATEGORY
            ):
                raise InputError(str(error), setting) from None
            absent.append(f"{error.indicator.name} ({error.missing})")
        else:
            yield reading
    if absent:
        notes.append(f"Left out, as their series are not stored: {'; '.join(absent)}.")


def without_repeats(
    readings: list[Reading], notes: list[str], keep: Sequence[str] = ()
) -> list[Reading]:
    """Two names can stand for the same values, and a factor would then lock on to the pair."""
    kept: dict[str, Reading] = {}
    for reading in sorted(
        readings, key=lambda one: (one.indicator.key not in keep, bool(one.source.stand_in))
    ):
        twin = kept.setdefault(fingerprint(reading.values), reading)
        if twin is not reading:
            notes.append(f"{reading.indicator.name} is left out, as it would repeat {twin.name}.")
    return [reading for reading in readings if reading in kept.values()]


def stand_in_notes(readings: Iterable[Reading]) -> list[str]:
    return [
        f"{reading.name} stands in for {reading.indicator.name}, which this sample lacks."
        for reading in readings
        if reading.source.stand_in
    ]


def frame(readings: Iterable[Reading], dates: pd.DatetimeIndex) -> pd.DataFrame:
    columns = {reading.indicator.key: reading.values.reindex(dates) for reading in readings}
    return pd.DataFrame(columns, index=dates)


def orient(
    variables: dict[str, Variable], key: str, direction: Direction, notes: list[str]
) -> None:
    """Set which way the variable that defines stress points. It stays 0 if nobody has said."""
    sign = {"rises": 1, "falls": -1}.get(direction, variables[key].stress_sign)
    variables[key] = replace(variables[key], stress_sign=sign)
    if sign < 0:
        notes.append(f"{variables[key].name} falls under stress, so a fall counts as more stress.")
    elif not sign:
        notes.append(f"{variables[key].name} is taken to rise under stress.")
