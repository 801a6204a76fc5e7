"""What a variable picker offers: the catalogue by category, then every stored series."""

from collections.abc import Sequence
from typing import Any

from data_sources.catalogue import OTHER_CATEGORY, catalogue
from data_sources.formulas import Available


def variable_choices(available: Available, chosen: Sequence[str]) -> list[dict[str, Any]]:
    """`chosen` are offered even if they are not stored, so that a control can show its value."""
    groups: dict[str, list[dict[str, str]]] = {}
    for key, indicator in catalogue().items():
        groups.setdefault(indicator.category, []).append(
            {"value": key, "label": indicator.name, "code": indicator.sources[0].formula}
        )
    names = dict.fromkeys(chosen, "") | {one.id: one.name for one in available.values()}
    groups[OTHER_CATEGORY] = [
        {"value": key, "label": name or key, "code": key}
        for key, name in sorted(names.items())
        if key not in catalogue()
    ]
    return [{"group": group, "items": items} for group, items in groups.items()]
