"""What the services give today, for the fake services: short histories, and ended series ended.

The published copies stop at various dates. Each is carried on to the present by a related series
where there is one, and then by repeating earlier years' changes. Those last values are invented.
"""

import math
from datetime import date
from functools import cache

import numpy as np
import pandas as pd

from data_sources.catalogue.publication import release_of
from data_sources.frequency import Frequency, infer_frequency
from data_sources.series import Series
from data_sources.snapshot import bundled_series
from tests.support import published
from tests.support.files import shared_data
from tests.support.invented import LAST_DAY, LAST_MONTH

TODAY = pd.Timestamp(date.today())
_YEARS_SERVED = {"BAML": 3, "SP500": 10}
_ENDED = ("DED3", "DSWP10", "EA_EONIA", "MED3", "MORTG", "MSLB20", "TEDRATE")
_REMOVED = ("USD3MTD156N", "WILL5000PRFC")
# A daily copy that stops early takes its monthly means from one series and its days from another.
_RELATED = {
    "DAAA": ("AAA", "DGS10"),
    "DBAA": ("BAA", "DGS10"),
    "DCPF3M": ("CP3Mx", "DGS3MO"),
    "DCPN3M": ("CP3Mx", "DGS3MO"),
    "DFF": ("FEDFUNDS", "SOFR"),
    "DTB3": ("TB3MS", "DGS3MO"),
}
# A monthly copy that stops early follows the means of a finer series.
_FOLLOWS = {
    "BAA10YM": "BAA10Y",
    "CPF3M": "DCPF3M",
    "CPN3M": "DCPN3M",
    "GS2": "DGS2",
    "LOANINV": "TOTBKCR",
    "LOANS": "TOTLL",
}


def _followed(values, guide):
    """Carry the values on by the guide's changes."""
    later = guide.loc[values.index[-1] :]
    if len(later) < 2:
        return values
    last, positive = values.iloc[-1], values.iloc[-1] > 0 and later.min() > 0
    later = later * last / later.iloc[0] if positive else later + last - later.iloc[0]
    return pd.concat([values, later.iloc[1:]])


def _to_the_present(name, values, day=TODAY):
    frequency = infer_frequency(values.index[-60:])
    if bundled := bundled_series().get((name, frequency)):
        values = _followed(values, bundled.values)
    # With two years or more, no annual growth rate stands still.
    years = max(2, math.ceil((day - values.index[-1]).days / 364))
    by_day = frequency in Frequency.WEEKLY.or_finer()
    shift = pd.DateOffset(weeks=52 * years) if by_day else pd.DateOffset(years=years)
    values = _followed(values, values.set_axis(values.index + shift))
    lag = pd.Timedelta(days=max(1, release_of((name, frequency)).days))
    return Series(name, frequency, values, "").ended_by(day - lag)


@cache
def _database(kind):
    """Give the file's lines above its values, and those values up to last month's vintage."""
    path, above = shared_data(f"panel/2026-02-{kind}.csv"), {"MD": 2, "QD": 3}[kind]
    table = pd.read_csv(path, skiprows=range(1, above), index_col=0).dropna(how="all")
    step = "M" if kind == "MD" else "Q"
    table.index = pd.to_datetime(table.index).to_period(step).start_time
    last = (pd.Period(LAST_DAY, step) - 1).start_time
    later = TODAY + pd.DateOffset(months=3)
    columns = {name: _to_the_present(name, table[name].dropna(), later) for name in table}
    return path.read_text().splitlines()[:above], pd.concat(columns, axis=1, sort=True).loc[:last]


def _copy(name):
    if found := (published.ecb_rows if name == "CISS" else published.rows)(name):
        values = pd.Series({day: float(value) for day, value in found if value})
        return values.set_axis(pd.to_datetime(values.index))
    if bundled := bundled_series().get((name, Frequency.MONTHLY)):
        return bundled.values
    # The panel has the rest only by quarter, and the deflator only as its near twin.
    quarters = _database("QD")[1]
    if name == "GDPDEF":
        return quarters["GDPCTPI"].dropna()
    if name in quarters:
        return quarters[name].dropna().resample("MS").ffill()
    return None


@cache
def series(name):
    if name == "EA_ESTR":
        # The panel lacks it, so the overnight rate stays near where EONIA's copy leaves it.
        return _to_the_present(name, _copy("EA_EONIA") - 0.085)["2019-09":]
    if name in _REMOVED or (values := _copy(name)) is None:
        return None
    if name in _ENDED:
        return values
    if name in _RELATED:
        means, days = _database("MD")[1][_RELATED[name][0]], series(_RELATED[name][1])
        gap = (means - days.resample("MS").mean()).dropna().reindex(days.index, method="ffill")
        smooth = days.rolling(5, center=True, min_periods=1).median()
        return pd.concat([values, (smooth + gap)[days.index > values.index[-1]]])
    if name in _FOLLOWS:
        values = _followed(values, series(_FOLLOWS[name]).resample("MS").mean().iloc[:-1])
    values = _to_the_present(name, values)
    years = [years for start, years in _YEARS_SERVED.items() if name.startswith(start)]
    return values[TODAY - pd.DateOffset(years=years[0]) :] if years else values


@cache
def rows(series_id):
    if (values := series(series_id)) is None:
        return []
    return list(zip(values.index.astype(str), np.round(values, 6).astype(str), strict=True))


def _database_file(kind):
    above, table = _database(kind)
    months = table.index + pd.DateOffset(months=2 * (kind == "QD"))
    body = table.set_axis([f"{one.month}/1/{one.year}" for one in months]).to_csv(header=False)
    return "\n".join([*above, body])


def _publishers_file(name, spelling="%Y-%m-%d"):
    table = pd.read_csv(shared_data(f"downloads/{name}"), index_col=0, parse_dates=True)
    columns = {one: _to_the_present(one.upper(), table[one].dropna()) for one in table}
    whole = pd.concat(columns, axis=1, sort=True).dropna()
    return whole.to_csv(index_label=table.index.name, date_format=spelling)


_FILES = {
    "/ebp_csv.csv": lambda: _publishers_file("ebp_csv.csv"),
    "/nfci.csv": lambda: _publishers_file("nfci-data-series-csv.csv", "%m/%d/%Y"),
    "/fsi.csv": lambda: _publishers_file("ofr_fsi.csv"),
    f"/monthly/{LAST_MONTH}-md.csv": lambda: _database_file("MD"),
    f"/quarterly/{LAST_MONTH}-qd.csv": lambda: _database_file("QD"),
}


@cache
def file(path):
    return _FILES[path]().encode() if path in _FILES else None


vintage_rows, ecb_rows = published.vintage_rows, rows
