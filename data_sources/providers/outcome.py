"""The sources, and what can come of asking one."""

from collections.abc import Callable
from dataclasses import dataclass

from data_sources.errors import DataError

SOURCES: dict[str, str] = {
    "fred": "FRED",
    "fred-md": "FRED-MD",
    "fred-qd": "FRED-QD",
    "ebp": "Federal Reserve Board's excess bond premium",
    "nfci": "Chicago Fed's NFCI",
    "ofr": "OFR Financial Stress Index",
    "ecb": "ECB Data Portal",
    "eurostat": "Eurostat",
    "oecd": "OECD",
    "bis": "BIS",
}
# These are asked only for the series of economies that have been added.
FOR_ECONOMIES = ("eurostat", "oecd", "bis")

# It is told the share done and what is being fetched, and may raise to cancel.
Progress = Callable[[float, str], None]


@dataclass(frozen=True)
class Outcome:
    source: str  # This is a key of SOURCES.
    finished: str  # This is an ISO time in UTC.
    updated: int
    unchanged: int
    failures: list[str]
    notes: list[str]


class FetchError(DataError):
    """The message is a cause and a remedy, to follow the name of what was asked for."""


class AbsentError(FetchError):
    """The service works, but does not have what was asked for."""


class WebPageError(FetchError):
    """A page for people came in place of data."""


class SourceDownError(FetchError):
    """Asking this service for anything else is pointless for now."""
