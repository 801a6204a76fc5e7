"""Downloads from the publishers' services into the series store."""

from data_sources.providers.checking import Check, check_sources
from data_sources.providers.outcome import SOURCES, Outcome, Progress
from data_sources.providers.refreshing import add_fred_series, fetch_vintage, refresh

__all__ = [
    "SOURCES",
    "Check",
    "Outcome",
    "Progress",
    "add_fred_series",
    "check_sources",
    "fetch_vintage",
    "refresh",
]
