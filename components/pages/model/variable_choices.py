"""What a variable picker offers: the catalogue by category, then every stored series."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from data_sources.catalogue.expressions import CHOW_LIN, SEASONAL, TRANSFORMATIONS, quote
from data_sources.catalogue.formulas import Available, can_evaluate
from data_sources.catalogue.indicators import (
    OTHER_CATEGORY,
    OWN_INDEX,
    OWN_INDEX_NAME,
    Indicator,
    catalogue,
    derived_indicators,
    stored_frequency,
)
from data_sources.frequency import Frequency
from runs.models.definition import Model

_TRANSFORMED = "Transformed"  # assets/widgets.js offers these only once something is typed
_MOST_PAIRS = 200  # Any other pair can be typed.


def _choice(indicator: Indicator, model: Model, available: Available) -> dict[str, str]:
    sources = (one for one in indicator.sources if model.stand_ins or not one.stand_in)
    source = next((s for s in sources if can_evaluate(s.formula, model.coarsest, available)), None)
    label = indicator.name
    if source is None or source.stand_in:
        label = f"{'Stand-in' if source else 'Not stored'}: {label}"
    formula = (source or indicator.sources[0]).formula
    return {"value": indicator.key, "label": label, "code": formula}


def _too_coarse(indicator: Indicator, model: Model, available: Available) -> bool:
    usable, quarterly = (
        any(can_evaluate(source.formula, frequency, available) for source in indicator.sources)
        for frequency in (model.coarsest, Frequency.QUARTERLY)
    )
    return quarterly and not usable


def _written(series: str) -> str:
    """Quote an id that the catalogue also has, so that it means the stored series."""
    return quote(series) if series in catalogue() else series


def _transformed(available: Available, model: Model) -> Iterator[tuple[str, str]]:
    """Give the key and the label of each form of a stored series that is worth listing."""
    available = {key: one for key, one in available.items() if not one.alias_of}
    names = {one.id: one.name or one.id for one in available.values()}
    forms = [form for form in TRANSFORMATIONS if model.takes_levels or form not in ("level", "log")]
    for series, name in sorted(names.items()):
        for form in forms:
            yield f"{form}({_written(series)})", f"{name}, {TRANSFORMATIONS[form][0]}"
    own = sorted({one.id for one in available.values() if not one.bundled})
    finest = {series: stored_frequency(series, available) for series in own}
    for series in (one for one in own if finest[one] in model.coarsest.or_finer()):
        yield f"{SEASONAL}({_written(series)})", f"{names[series]}, seasonally adjusted"
    quarterly = [one for one in own if finest[one] is Frequency.QUARTERLY]
    monthly = [one for one in own if finest[one] is Frequency.MONTHLY]
    if model.spec.period != "quarter" and len(quarterly) * len(monthly) <= _MOST_PAIRS:
        for series, guide in product(quarterly, monthly):
            key = f"{CHOW_LIN}({_written(series)}, {_written(guide)})"
            yield key, f"{names[series]}, interpolated with {names[guide]}"


def variable_choices(
    available: Available, chosen: Sequence[str], model: Model
) -> list[dict[str, Any]]:
    """List the choices by group. The `chosen` are listed even if not stored, so that they show."""
    groups: dict[str, list[dict[str, str]]] = {}
    economies = {key.rpartition(":")[0].rpartition("(")[2] for key in chosen} - {""}
    derived = {
        k: one for e in sorted(economies) for k, one in derived_indicators(e, available).items()
    }
    for indicator in derived.values():
        choice = _choice(indicator, model, available)
        if indicator.key in chosen or not choice["label"].startswith("Not stored"):
            groups.setdefault(f"This economy ({indicator.region})", []).append(choice)
    for indicator in catalogue().values():
        # A monthly model has no use for what is only ever published by quarter.
        if indicator.key not in chosen and _too_coarse(indicator, model, available):
            continue
        groups.setdefault(indicator.category, []).append(_choice(indicator, model, available))
    stored = {
        f"level({quote(one.id)})" if one.id in catalogue() else one.id: one.name or one.id
        for one in available.values()
        if not one.alias_of or any(one.id in key for key in chosen)
    }
    transformed = {
        key: {"value": key, "label": label, "code": key}
        for key, label in _transformed(available, model)
        if key not in stored
    }
    names = dict.fromkeys(chosen, "") | stored
    if model.takes_own_index:
        names[OWN_INDEX] = OWN_INDEX_NAME
    groups[OTHER_CATEGORY] = [
        {"value": key, "label": name or key, "code": key}
        for key, name in sorted(names.items())
        if key not in catalogue() and key not in derived and key not in transformed
    ]
    groups[_TRANSFORMED] = list(transformed.values())
    return [{"group": group, "items": items} for group, items in groups.items()]
