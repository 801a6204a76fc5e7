"""Keeping the product's private packages apart from an analyst's files of the same names.

Python looks in the script's folder first, where an estimation.py or a runs/ is no rarity.
"""

import sys
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any

ROOT = Path(__file__).parents[1]
_PACKAGES = ("components", "data_sources", "estimation", "runs")


def _claim(own: ModuleSpec, path: str, theirs: ModuleType | None) -> None:
    """Put the product's package under the name. It passes on what only the analyst's module has."""
    name, package = own.name, module_from_spec(own)

    def missing(attribute: str) -> Any:
        if theirs and not PathFinder.find_spec(attribute, package.__path__):
            return getattr(theirs, attribute)
        raise AttributeError(
            f"'{name}' is Stressboard's package here, and has no '{attribute}'. To use {path}, "
            "import it before Stressboard is first used, or rename it."
        )

    vars(package)["__getattr__"] = missing
    sys.modules[name] = package  # Its __init__.py holds no code, so there is nothing to run.


@cache
def claim_own_packages() -> None:
    for name in _PACKAGES:
        own, loaded = PathFinder.find_spec(name, [str(ROOT)]), sys.modules.get(name)
        found = loaded.__spec__ if loaded else PathFinder.find_spec(name)
        if not own or not found:
            continue
        path = found.origin or next(iter(found.submodule_search_locations or ()), name)
        if Path(path).resolve() == Path(str(own.origin)).resolve():
            continue
        if any(key.startswith(f"{name}.") for key in sys.modules):
            raise ImportError(
                f"Stressboard needs the name '{name}' for a package of its own, but modules of "
                f"{path} have been imported under it. Rename that folder."
            )
        _claim(own, path, loaded)
