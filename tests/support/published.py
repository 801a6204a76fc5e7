"""The publishers' own files, for the fake services. A test skips if they are absent."""

import json
from functools import cache

import pandas as pd

from tests.support.files import shared_data
from tests.support.invented import LAST_MONTH, MD_ARCHIVE, QD_ARCHIVE, archive

_FILES = {
    "/ebp_csv.csv": "downloads/ebp_csv.csv",
    "/nfci.csv": "downloads/nfci-data-series-csv.csv",
    "/fsi.csv": "downloads/ofr_fsi.csv",
    f"/monthly/{LAST_MONTH}-md.csv": "panel/2026-02-MD.csv",
    f"/quarterly/{LAST_MONTH}-qd.csv": "panel/2026-02-QD.csv",
}


def file(path):
    if path == QD_ARCHIVE:
        return archive({})
    if path == MD_ARCHIVE:
        return archive({"2019-10.csv": shared_data("downloads/2019-10-MD.csv").read_bytes()})
    return shared_data(_FILES[path]).read_bytes() if path in _FILES else None


@cache
def rows(series_id):
    path = shared_data("panel") / f"{series_id}.csv"
    lines = path.read_text().splitlines()[1:] if path.exists() else []
    return [tuple(line.split(",")) for line in lines]


@cache
def vintage_rows(series_id, day):
    """GDP has every release. Other series keep the values of FRED-MD of October 2019."""
    if series_id == "GDP":
        reply = json.loads(shared_data("api/observations_all_releases.json").read_text())
        return [
            (row["date"], row["value"])
            for row in reply["observations"]
            if row["realtime_start"] <= day <= row["realtime_end"]
        ]
    if series_id not in ("INDPRO", "CPIAUCSL", "PAYEMS", "UNRATE") or day < "2019-10":
        return []
    table = pd.read_csv(shared_data("downloads/2019-10-MD.csv"), skiprows=[1], index_col=0)
    values = table[series_id].dropna()
    return list(zip(pd.to_datetime(values.index).astype(str), values.astype(str), strict=True))


def ecb_rows(series_id):
    """The panel has the CISS only by week, and the short-term rate only through EONIA."""
    if series_id == "CISS":
        weeks = pd.Series({pd.Timestamp(day): value for day, value in rows("CISS")})
        days = weeks.reindex(pd.bdate_range(weeks.index[0] - pd.Timedelta(days=4), weeks.index[-1]))
        return list(zip(days.index.astype(str), days.bfill(), strict=True))
    if series_id == "EA_ESTR":
        return [(day, f"{float(rate) - 0.085:.3f}") for day, rate in rows("EA_EONIA")[-250:]]
    return rows(series_id)
