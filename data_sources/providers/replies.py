"""Reading a CSV reply, and checking that it is the data that was asked for."""

from collections.abc import Iterable
from datetime import date, timedelta

import numpy as np

from data_sources import reader
from data_sources.errors import DataError, listed
from data_sources.frequency import Frequency
from data_sources.providers.outcome import FetchError
from data_sources.series import Series

CHANGED = "If this lasts, download the file yourself and import it."


def check_whole(content: bytes) -> None:
    """Refuse a reply that is cut off. A cache can pass on half a file, and half a number parses."""
    lines = content.splitlines()
    if not lines:
        raise FetchError("the reply is empty. Try again later.")
    commas = lines[0].count(b",")
    if not content.endswith((b"\n", b"\r")) and (commas < 2 or lines[-1].count(b",") < commas):
        raise FetchError("the reply is cut off. Try again later.")


def read_reply(content: bytes) -> dict[str, Series]:
    check_whole(content)
    try:
        return {series.id: series for series in reader.read_bytes(content, "reply.csv").series}
    except DataError as error:
        raise FetchError(f"the reply is not the table expected ({error}) {CHANGED}") from None


def check_series(series: Series, frequency: Frequency | None) -> Series:
    if frequency and series.frequency is not frequency:
        raise FetchError(f"the reply is {series.frequency} and not {frequency}. {CHANGED}")
    if series.values.empty or not np.isfinite(series.values).all():
        raise FetchError(f"the reply has no values, or some that are not numbers. {CHANGED}")
    # Only series that the user added, whose frequency is not known, can be projections.
    if frequency and series.last_date.date() > date.today() + timedelta(days=7):
        raise FetchError(f"the reply runs to {series.last_date:%Y-%m-%d}, in the future. {CHANGED}")
    return series


def pick(
    found: dict[str, Series], columns: Iterable[str], frequency: Frequency | None
) -> list[Series]:
    by_heading = {heading.casefold(): series for heading, series in found.items()}
    picked = []
    for column in columns:
        if column.casefold() not in by_heading:
            raise FetchError(f"the reply holds {listed([*found])} and not {column}. {CHANGED}")
        picked.append(check_series(by_heading[column.casefold()], frequency))
    return picked
