"""What to ask each service for, and which part of its reply to keep."""

import csv
import io
from dataclasses import replace
from datetime import date, timedelta

from data_sources.catalogue.origins import ECB_SERIES
from data_sources.frequency import Frequency
from data_sources.providers.client import Client
from data_sources.providers.fred_api import FredApi
from data_sources.providers.fred_ids import CATALOGUE_IDS, FROM_PUBLISHER, REVISED_MACRO_IDS
from data_sources.providers.outcome import SOURCES, AbsentError, FetchError
from data_sources.providers.replies import CHANGED, check_series, check_whole, pick, read_reply
from data_sources.providers.settings import api_key
from data_sources.series import Series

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
_ECB_FREQUENCIES = {"M": Frequency.MONTHLY, "Q": Frequency.QUARTERLY}


def fred_series(client: Client, series_id: str, vintage: date | None = None) -> Series:
    if key := api_key():
        series = FredApi(client, key).series(series_id, vintage)
    else:
        [series] = pick(read_reply(client.get(f"?id={series_id}")), [series_id], None)
    source = f"ALFRED, {vintage}" if vintage else SOURCES["fred"]
    series = replace(series, id=series_id, source=source)
    return check_series(series, (CATALOGUE_IDS | REVISED_MACRO_IDS).get(series_id))


def try_fred(client: Client) -> None:
    """Ask for a monthly series' description or its last two years, whichever a refresh could."""
    if key := api_key():
        FredApi(client, key).get_series_info("MPRIME")
    else:
        content = client.get(f"?id=MPRIME&cosd={date.today() - timedelta(days=730)}")
        pick(read_reply(content), ["MPRIME"], Frequency.MONTHLY)


def _from_publisher(client: Client) -> list[Series]:
    frequency, columns = _FILES[client.source]
    found = pick(read_reply(client.get()), columns, frequency)
    label = SOURCES[client.source]
    return [
        replace(series, id=heading.upper().replace(" ", "_"), name=name, source=label)
        for series, (heading, name) in zip(found, columns.items(), strict=True)
    ]


def _nfci_from_fred(fred: Client) -> list[Series]:
    if fred.trial:
        try_fred(fred)
        return []
    frequency, names = _FILES["nfci"]
    found = [check_series(fred_series(fred, one), frequency) for one in FROM_PUBLISHER]
    return [replace(one, name=names[one.id]) for one in found]


def published_file(client: Client, notes: list[str]) -> list[Series]:
    try:
        return _from_publisher(client)
    except FetchError as error:
        if client.source != "nfci":
            raise
        fault = str(error)
    try:
        found = _nfci_from_fred(Client("fred", client.tick, client.trial))
    except FetchError as error:
        raise FetchError(f"{fault} FRED carries the same series, but there {error}") from None
    cause = fault.partition(". ")[0]
    notes.append(
        f"FRED supplies the same series, so nothing need be done. At the Chicago Fed, {cause}."
    )
    return found


def ecb_series(client: Client, series_id: str) -> Series:
    key, name = ECB_SERIES[series_id]
    # Without `detail`, every row repeats the series' whole description.
    query = "format=csvdata&detail=dataonly" + ("&lastNObservations=24" if client.trial else "")
    try:
        content = client.get(f"/{key.replace('.', '/', 1)}?{query}")
    except AbsentError:
        raise AbsentError(
            f"the service has no series {key}. Check {client.setting}. If the ECB has replaced "
            f"the series, download its successor from the Data Portal and import it as {series_id}."
        ) from None
    check_whole(content)
    try:
        rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig", "replace"))))
        keys = {row["KEY"] for row in rows}
        lines = [f"{row['TIME_PERIOD']},{row['OBS_VALUE']}\n" for row in rows if row["OBS_VALUE"]]
    except (csv.Error, KeyError):
        raise FetchError(f"the reply is not in the ECB's layout. {CHANGED}") from None
    if keys != {key}:
        raise FetchError(f"the reply is not the series {key}. {CHANGED}")
    # The other columns hold parts of the key, and some of those are numbers too.
    found = read_reply("".join([f"date,{series_id}\n", *lines]).encode())
    [series] = pick(found, [series_id], _ECB_FREQUENCIES.get(key.split(".")[1], Frequency.DAILY))
    return replace(series, name=name, source=SOURCES["ecb"])
