"""FRED and ALFRED through fredapi, with our client in place of its bare `urlopen`."""

from contextlib import suppress
from datetime import date, datetime
from urllib.parse import quote
from xml.etree import ElementTree

import pandas as pd
from fredapi import Fred  # type: ignore[import-untyped]

from data_sources.errors import DataError
from data_sources.frequency import Frequency, infer_frequency, period_dates
from data_sources.providers.client import Client
from data_sources.providers.outcome import AbsentError, FetchError, SourceDownError
from data_sources.providers.replies import CHANGED
from data_sources.providers.settings import fred_today
from data_sources.series import Series

_PAGE_ROWS = 100_000
_FREQUENCIES = {frequency.value[0].upper(): frequency for frequency in Frequency}


def _is_page(root: ElementTree.Element) -> bool:
    """Say whether the XML is a well-formed page of observations."""
    try:
        int(root.attrib["count"])
        for row in root:
            date.fromisoformat(row.attrib["date"])
            if row.attrib["value"] != Fred.nan_char:
                float(row.attrib["value"])
    except (KeyError, ValueError):
        return False
    return root.tag == "observations"


class FredApi(Fred):  # type: ignore[misc]
    root_url = ""  # The client adds the address.

    def __init__(self, client: Client, key: str) -> None:
        # Skip fredapi's constructor, which installs a proxy for the whole process.
        self._client, self._key = client, key
        self._page: dict[str, str] = {}

    def _Fred__fetch_data(self, url: str) -> ElementTree.Element:
        reply = self._client.ask(f"{url}&api_key={quote(self._key, safe='')}")
        root = None
        with suppress(ElementTree.ParseError, LookupError, ValueError):
            root = ElementTree.fromstring(reply.content)
        # FRED's own words are never passed on, since they may quote the key.
        complaint = root.get("message", "") if root is not None and root.tag == "error" else ""
        if "does not exist" in complaint:
            raise AbsentError("FRED does not have it.")
        if "today's date" in complaint:
            raise SourceDownError(
                "that day has not begun at FRED. Choose an earlier one, or correct this "
                "computer's clock."
            )
        if "api_key" in complaint:
            raise SourceDownError(
                "FRED rejected the key. Correct FRED_API_KEY, or unset it to download without one."
            )
        if reply.status == 404:
            raise SourceDownError(f"the API is not at that address. Check {self._client.setting}.")
        self._client.content_of(reply)
        wants_page = url.startswith("/series/observations")
        if root is None or not (_is_page(root) if wants_page else root.find("series") is not None):
            raise FetchError("the reply is cut off, or is not FRED's. Try again later.")
        self._page = root.attrib
        return root

    def _parse(self, date_str: str, format: str = "") -> datetime:
        """Replace fredapi's date parser, which takes seconds over a daily series."""
        return datetime.fromisoformat(date_str)

    def _observations(self, series_id: str, vintage: date | None) -> pd.Series:
        # East of St. Louis a day begins before FRED's does, and FRED refuses a day to come.
        names = ("realtime_start", "realtime_end")
        period = dict.fromkeys(names, str(min(vintage, fred_today()))) if vintage else {}
        pages: list[pd.Series] = []
        count = None
        while count is None or sum(map(len, pages)) < count:
            offset = sum(map(len, pages))
            pages.append(self.get_series(series_id, limit=_PAGE_ROWS, offset=offset, **period))
            count = int(self._page["count"]) if count is None else count
            if count == 0:
                raise AbsentError("FRED has no values of it.")
            if any(self._page.get(name) != day for name, day in period.items()):
                raise FetchError(f"the reply is not the vintage of {vintage}. Try again later.")
            values: pd.Series = pd.concat(pages)
            if pages[-1].empty or int(self._page["count"]) != count or not values.index.is_unique:
                raise FetchError("the pages of the reply do not fit together. Try again later.")
        return values.dropna().sort_index()

    def series(self, series_id: str, vintage: date | None = None) -> Series:
        about = self.get_series_info(series_id)
        if str(about.get("id")).upper() != series_id:
            raise FetchError("the reply is about another series. Try again later.")
        values = self._observations(series_id, vintage)
        if values.empty:
            raise AbsentError("FRED has no values of it.")
        dates = pd.DatetimeIndex(values.index).as_unit("s")
        try:
            frequency = infer_frequency(dates)
        except DataError as error:
            raise FetchError(str(error)) from None
        # Some that FRED calls monthly have a value once a quarter.
        if _FREQUENCIES.get(about.get("frequency_short")) not in frequency.or_finer():
            raise FetchError(f"its dates are {frequency}, unlike its description. {CHANGED}")
        values.index = dates if frequency is Frequency.WEEKLY else period_dates(dates, frequency)
        if not values.index.is_unique:
            raise FetchError(f"it has several values for one {frequency} period. {CHANGED}")
        return Series(series_id, frequency, values, "", name=about.get("title", ""))
