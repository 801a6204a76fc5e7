"""Invented series in each publisher's layout. They are random numbers that describe no economy."""

import io
import zipfile
import zlib
from datetime import date, timedelta
from functools import cache

import numpy as np
import pandas as pd

# Every series runs to the end of last month, so that it is newer than the bundled snapshot.
LAST_DAY = date.today().replace(day=1) - timedelta(days=1)
LAST_MONTH = f"{LAST_DAY:%Y-%m}"
OLD_VINTAGE = "2019-10-31"  # ALFRED's first vintage, and the month of an old FRED-MD file

# These give a series' frequency and first date. One that starts by 1959 may replace a bundled one.
_DAILY, _WEEKLY = ("B", "2015-01-01"), ("W-FRI", "1971-01-08")
_MONTHLY, _QUARTERLY = ("MS", "1959-01-01"), ("QS", "1959-01-01")
_FRED = {
    **dict.fromkeys(["DGS10", "T10YIE"], _DAILY),
    "COMPOUT": _WEEKLY,
    **dict.fromkeys(["AAA10YM", "GS2", "MPRIME", "TERMCBAUTO48NS"], _MONTHLY),
    **dict.fromkeys(["CPIAUCSL", "INDPRO", "PAYEMS", "UNRATE"], _MONTHLY),
    **dict.fromkeys(["DRBLACBS", "GDP"], _QUARTERLY),
}
_WITH_VINTAGES = ("CPIAUCSL", "GDP", "INDPRO", "PAYEMS", "UNRATE")
_CALENDARS = _FRED | {
    **dict.fromkeys(["CISS", "EA_EONIA", "EA_ESTR", "OFR_FSI"], _DAILY),
    **dict.fromkeys(["ANFCI", "NFCI"], _WEEKLY),
    **dict.fromkeys(["EA_HICP", "EA_IP", "EBP", "GZ_SPREAD", "RPI"], _MONTHLY),
    **dict.fromkeys(["EA_GDP", "GDPC1", "GDPCTPI"], _QUARTERLY),
}
_GROWING = ("CPI", "EA_GDP", "EA_HICP", "EA_IP", "GDP", "INDPRO", "PAYEMS", "RPI")
_AROUND_ZERO = ("ANFCI", "EBP", "NFCI", "OFR_FSI")


@cache
def series(series_id, day=str(LAST_DAY)):
    """Return the series as it was known on that day. Later vintages revise it upwards."""
    step, start = _CALENDARS[series_id]
    dates = pd.date_range(start, day, freq=step)
    if step == "QS":
        dates = dates[dates + pd.offsets.QuarterEnd() <= day]
    shocks = np.random.default_rng(zlib.crc32(series_id.encode())).normal(size=len(dates))
    cycle = np.convolve(0.3 * shocks, 0.9 ** np.arange(50))[: len(dates)]
    if series_id.startswith(_GROWING):
        values = 100 * np.exp(0.002 * np.arange(len(dates)) + 0.01 * cycle)
    else:
        values = cycle if series_id in _AROUND_ZERO else 4 * np.exp(0.2 * cycle)
    values = pd.Series(values * (1 + (int(day[:4]) - 2019) / 1000), dates).round(4)
    # FRED lists holidays without a value, and some quarterly series with a row for every month.
    if series_id == "DGS10":
        return values.mask((dates.month == 7) & (dates.day == 4))
    return values.where(dates.month % 3 == 2) if series_id == "TERMCBAUTO48NS" else values


def _rows(values):
    return list(
        zip(values.index.astype(str), values.astype(object).fillna("").map(str), strict=True)
    )


def _table(heading, columns, dated, under_header=(), day=str(LAST_DAY)):
    """`columns` maps each heading to a series' id, and `dated` spells a date."""
    table = pd.DataFrame({name: series(series_id, day) for name, series_id in columns.items()})
    header, body = table.rename(index=dated).to_csv(index_label=heading).split("\n", 1)
    return "\n".join([header.rstrip(), *under_header, body]).encode()


def premium_file(spelling="%Y-%m-%d"):
    """Until 2019 the Federal Reserve Board spelled the dates as %b%Y, such as JAN1973."""
    columns = {"gz_spread": "GZ_SPREAD", "ebp": "EBP", "est_prob": "UNRATE"}
    return _table("date", columns, lambda day: day.strftime(spelling).upper())


def _nfci_file():
    columns = {"NFCI": "NFCI", "ANFCI": "ANFCI", "Risk": "COMPOUT"}
    return _table("Friday_of_Week", columns, lambda day: f"{day:%m/%d/%Y}")


def _ofr_file():
    return _table("Date", {"OFR FSI": "OFR_FSI", "Credit": "CISS"}, pd.Timestamp.date)


def _fred_md_file(day=str(LAST_DAY)):
    columns = {name: name for name in ("RPI", "INDPRO", "UNRATE", "CPIAUCSL")}
    codes = ["Transform:,5,5,2,6"]
    return _table("sasdate", columns, lambda first: f"{first.month}/1/{first.year}", codes, day)


def _fred_qd_file(day=str(LAST_DAY)):
    """FRED-QD dates a quarter by its last month."""
    columns = {"GDPC1": "GDPC1", "INDPRO": "GDP", "GDPCTPI": "GDPCTPI"}
    codes = ["factors,0,0,0", "transform,5,5,6"]
    return _table("sasdate", columns, lambda first: f"{first.month + 2}/1/{first.year}", codes, day)


def archive(files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, content in files.items():
            zipped.writestr(name, content)
    return packed.getvalue()


EARLY_ARCHIVE = "/historical_fred-md.zip"
MD_ARCHIVE = "/historical-vintages-of-fred-md-2015-01-to-2025-12.zip"
QD_ARCHIVE = "/historical-vintages-of-fred-qd-2018-05-to-2025-12.zip"


_FILES = {
    "/ebp_csv.csv": premium_file,
    "/nfci.csv": _nfci_file,
    "/fsi.csv": _ofr_file,
    EARLY_ARCHIVE: lambda: archive(
        {
            "Historical FRED-MD Vintages Final/2008-10.csv": _fred_md_file("2008-09-30"),
            "Historical FRED-MD Vintages Final/2014-12.csv": _fred_md_file("2014-11-30"),
            "Historical FRED-MD Vintages Final/Changes.pdf": b"%PDF",
        }
    ),
    MD_ARCHIVE: lambda: archive(
        {
            "2019-10.csv": _fred_md_file(OLD_VINTAGE),
            "FRED-MD_2024m03.csv": _fred_md_file("2024-02-29"),
        }
    ),
    QD_ARCHIVE: lambda: archive({"FRED-QD_2024m3.csv": _fred_qd_file("2024-02-29")}),
    f"/monthly/{LAST_MONTH}-md.csv": _fred_md_file,
    f"/quarterly/{LAST_MONTH}-qd.csv": _fred_qd_file,
}


@cache
def file(path):
    return _FILES[path]() if path in _FILES else None


@cache
def rows(series_id):
    return _rows(series(series_id)) if series_id in _CALENDARS else []


def vintage_rows(series_id, day):
    has_vintage = series_id in _WITH_VINTAGES and day >= OLD_VINTAGE
    return _rows(series(series_id, day)) if has_vintage else []


ecb_rows = rows
