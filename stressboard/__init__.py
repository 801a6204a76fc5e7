"""Financial stress models for central-bank analysts. See docs/reference.md."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from stressboard._api.runs import InputError, Run, import_data, list_data, load, run

__all__ = ["InputError", "Run", "import_data", "list_data", "load", "run"]


def __getattr__(name: str) -> Any:
    # On demand, so that the command line can answer --help and cap threads before NumPy loads.
    if name in __all__:
        from stressboard._api import runs

        return getattr(runs, name)
    raise AttributeError(f"module 'stressboard' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
