"""The Python interface."""

from estimation.errors import InputError
from stressboard._api.backtesting import backtest
from stressboard._api.briefings import briefing
from stressboard._api.data import import_data, list_data
from stressboard._api.economies import economy
from stressboard._api.monitoring import monitor
from stressboard._api.runs import Run, load, run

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
