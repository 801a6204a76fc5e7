"""What a variable picker offers: the catalogue by category, then every stored series."""

from collections.abc import Sequence
from typing import Any

from data_sources.catalogue.formulas import Available, can_evaluate
from data_sources.catalogue.indicators import (
    OTHER_CATEGORY,
    OWN_INDEX,
    OWN_INDEX_NAME,
    TRANSFORMATIONS,
    Indicator,
    catalogue,
)
from data_sources.frequency import Frequency
from runs.models.definition import Model

_TRANSFORMED = "Transformed"  # assets/widgets.js offers these only once something is typed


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


def variable_choices(
    available: Available, chosen: Sequence[str], model: Model
) -> list[dict[str, Any]]:
    """List the choices by group. The `chosen` are listed even if not stored, so that they show."""
    groups: dict[str, list[dict[str, str]]] = {}
    for indicator in catalogue().values():
        # A monthly model has no use for what is only ever published by quarter.
        if indicator.key not in chosen and _too_coarse(indicator, model, available):
            continue
        groups.setdefault(indicator.category, []).append(_choice(indicator, model, available))
    stored = {
        one.id: one.name
        for one in available.values()
        if not one.alias_of or any(one.id in key for key in chosen)
    }
    forms = [form for form in TRANSFORMATIONS if model.takes_levels or form not in ("level", "log")]
    transformed = {
        key: {"value": key, "label": f"{name or series}, {TRANSFORMATIONS[form][0]}", "code": key}
        for series, name in sorted(stored.items())
        for form in forms
        if (key := f"{form}({series})") not in catalogue()
    }
    names = dict.fromkeys(chosen, "") | stored
    if model.takes_own_index:
        names[OWN_INDEX] = OWN_INDEX_NAME
    groups[OTHER_CATEGORY] = [
        {"value": key, "label": name or key, "code": key}
        for key, name in sorted(names.items())
        if key not in catalogue() and key not in transformed
    ]
    groups[_TRANSFORMED] = list(transformed.values())
    return [{"group": group, "items": items} for group, items in groups.items()]
