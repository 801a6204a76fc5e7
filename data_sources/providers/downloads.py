"""What to ask each service for, and which part of its reply to keep."""

import csv
import io
from collections.abc import Callable
from dataclasses import replace
from datetime import date

import pandas as pd

from data_sources.catalogue.origins import ECB_SERIES
from data_sources.frequency import Frequency
from data_sources.providers.client import Client
from data_sources.providers.fred_api import FredApi
from data_sources.providers.fred_ids import CATALOGUE_IDS, REVISED_MACRO_IDS
from data_sources.providers.outcome import SOURCES, AbsentError, FetchError, WebPageError
from data_sources.providers.replies import CHANGED, check_series, check_whole, pick, read_reply
from data_sources.providers.settings import api_key
from data_sources.series import Series

_MONTHS_BACK = 6
# Each file has its frequency, and a name for each column that is kept, by the column's heading.
_FILES = {
    "ebp": (
        Frequency.MONTHLY,
        {"ebp": "Excess bond premium", "gz_spread": "Gilchrist-Zakrajšek spread"},
    ),
    "nfci": (
        Frequency.WEEKLY,
        {"NFCI": "National Financial Conditions Index", "ANFCI": "Adjusted NFCI"},
    ),
    "ofr": (Frequency.DAILY, {"OFR FSI": "OFR Financial Stress Index"}),
}
# Each database has its frequency, and columns that tell it from any other file.
DATABASES = {
    "fred-md": (Frequency.MONTHLY, ("INDPRO", "CPIAUCSL")),
    "fred-qd": (Frequency.QUARTERLY, ("GDPC1", "INDPRO")),
}
_ECB_FREQUENCIES = {"M": Frequency.MONTHLY, "Q": Frequency.QUARTERLY}


def client_for(source: str, tick: Callable[[], None]) -> Client:
    if source == "fred":
        source = "fred-api" if api_key() else "fred-csv"
    return Client(f"STRESSBOARD_{source.upper().replace('-', '_')}_URL", tick)


def fred_series(client: Client, series_id: str, vintage: date | None = None) -> Series:
    if key := api_key():
        series = FredApi(client, key).series(series_id, vintage)
    else:
        [series] = pick(read_reply(client.get(f"?id={series_id}")), [series_id], None)
    source = f"ALFRED, {vintage}" if vintage else SOURCES["fred"]
    series = replace(series, id=series_id, source=source)
    return check_series(series, (CATALOGUE_IDS | REVISED_MACRO_IDS).get(series_id))


def published_file(client: Client, source: str) -> list[Series]:
    frequency, columns = _FILES[source]
    found = pick(read_reply(client.get()), columns, frequency)
    return [
        replace(series, id=heading.upper().replace(" ", "_"), name=name, source=SOURCES[source])
        for series, (heading, name) in zip(found, columns.items(), strict=True)
    ]


def database(client: Client, source: str, vintage: date | None = None) -> tuple[str, list[Series]]:
    """Return the name and series of the newest FRED-MD or FRED-QD file, now or at a vintage."""
    frequency, landmarks = DATABASES[source]
    months = pd.period_range(end=vintage or date.today(), periods=_MONTHS_BACK + 1, freq="M")[::-1]
    names = [
        f"{month.year}-{revised}{month.month:02}-{source[-2:]}.csv"
        for month in months
        for revised in ("rev-", "")
    ]
    pages = []
    for name in names if vintage else [*names, "current.csv"]:
        try:
            found = read_reply(client.get(f"/{name}"))
        except AbsentError:
            continue
        except WebPageError as error:  # Some sites say in this way that a file is absent.
            pages.append(error)
            continue
        pick(found, landmarks, frequency)
        label = f"{SOURCES[source]}, {name}"
        kept = [one for one in found.values() if one.frequency is frequency]
        return name, [replace(check_series(one, frequency), source=label) for one in kept]
    if pages:
        raise pages[0]
    raise FetchError(
        f"the service has no file from {months[-1]} to {months[0]}. Check {client.setting}."
    )


def ecb_series(client: Client, series_id: str) -> Series:
    key, name = ECB_SERIES[series_id]
    content = client.get(f"/{key.replace('.', '/', 1)}?format=csvdata")
    check_whole(content)
    try:
        rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig", "replace"))))
        keys = {row["KEY"] for row in rows}
        lines = [f"{row['TIME_PERIOD']},{row['OBS_VALUE']}\n" for row in rows]
    except (csv.Error, KeyError):
        raise FetchError(f"the reply is not in the ECB's layout. {CHANGED}") from None
    if keys != {key}:
        raise FetchError(f"the reply is not the series {key}. {CHANGED}")
    # The other columns describe the series, and some of them hold numbers too.
    found = read_reply("".join([f"date,{series_id}\n", *lines]).encode())
    [series] = pick(found, [series_id], _ECB_FREQUENCIES.get(key.split(".")[1], Frequency.DAILY))
    return replace(series, name=name, source=SOURCES["ecb"])
