"""Financial stress models for central-bank analysts. See docs/reference.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from stressboard._own_packages import claim_own_packages

if TYPE_CHECKING:
    from stressboard._api import (
        InputError,
        Run,
        backtest,
        briefing,
        economy,
        import_data,
        list_data,
        load,
        monitor,
        run,
    )

__all__ = [
    "InputError",
    "Run",
    "backtest",
    "briefing",
    "economy",
    "import_data",
    "list_data",
    "load",
    "monitor",
    "run",
]


def __getattr__(name: str) -> Any:
    # They load on demand, so that the command line can answer --help and cap threads before NumPy.
    if name in __all__:
        claim_own_packages()
        return getattr(import_module("stressboard._api"), name)
    raise AttributeError(f"module 'stressboard' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
