"""Addresses and limits, which the environment can change."""

import math
import os
from dataclasses import dataclass, fields
from datetime import UTC, date, datetime, timedelta

from data_sources.errors import DataError

_FRED_MD = "https://www.stlouisfed.org/-/media/project/frbstl/stlouisfed/research/fred-md"
ADDRESSES = {
    "STRESSBOARD_FRED_API_URL": "https://api.stlouisfed.org/fred",
    "STRESSBOARD_FRED_CSV_URL": "https://fred.stlouisfed.org/graph/fredgraph.csv",
    "STRESSBOARD_FRED_MD_URL": f"{_FRED_MD}/monthly",
    "STRESSBOARD_FRED_QD_URL": f"{_FRED_MD}/quarterly",
    "STRESSBOARD_EBP_URL": "https://www.federalreserve.gov/econres/notes/feds-notes/ebp_csv.csv",
    "STRESSBOARD_NFCI_URL": "https://api.data.chicagofed.org/NFCI/nfci-data-series-csv.csv",
    "STRESSBOARD_OFR_URL": "https://www.financialresearch.gov/financial-stress-index/data/fsi.csv",
    "STRESSBOARD_ECB_URL": "https://data-api.ecb.europa.eu/service/data",
    "STRESSBOARD_EUROSTAT_URL": "https://ec.europa.eu/eurostat/api/dissemination/sdmx/2.1/data",
    "STRESSBOARD_OECD_URL": "https://sdmx.oecd.org/public/rest/data",
    "STRESSBOARD_BIS_URL": "https://stats.bis.org/api/v1/data",
}


def address(setting: str) -> str:
    return (os.environ.get(setting, "").strip() or ADDRESSES[setting]).rstrip("/")


def api_key() -> str:
    return os.environ.get("FRED_API_KEY", "").strip()


def fred_today() -> date:
    """Give the date in St. Louis by its winter time, which is never ahead of FRED's own."""
    return (datetime.now(UTC) - timedelta(hours=6)).date()


@dataclass(frozen=True)
class Limits:
    """Each limit is set by STRESSBOARD_FETCH_ and its name in capitals. Times are in seconds."""

    timeout: float = 30  # A service may be silent for this long.
    deadline: float = 120  # A whole reply may take this long.
    retries: float = 3
    backoff: float = 2  # The first retry waits this long, and each later one twice as long again.
    longest_wait: float = 120  # A service may ask for a pause of up to this long.
    interval: float = 0.6  # Requests are this far apart, since FRED allows two a second.
    megabytes: float = 50

    @classmethod
    def from_environment(cls, **defaults: float) -> "Limits":
        """`defaults` are one service's own, and a setting overrides them too."""
        chosen = defaults
        for field in fields(cls):
            setting = f"STRESSBOARD_FETCH_{field.name.upper()}"
            if not (text := os.environ.get(setting, "").strip()):
                continue
            try:
                value = float(text)
            except ValueError:
                value = math.nan
            positive = field.name in ("timeout", "deadline", "megabytes")
            if not 0 <= value <= 1e6 or (positive and value == 0):
                raise DataError(
                    f"{setting} is '{text}'. Set it to a positive number such as {field.default}."
                )
            chosen[field.name] = value
        return cls(**chosen)
