"""Real US data that ship with the product. scripts/build_snapshot.py writes the two files."""

from functools import cache
from pathlib import Path

import pandas as pd

from data_sources.frequency import Frequency
from data_sources.series import Key, Series

FOLDER = Path(__file__).parent


@cache
def bundled_series() -> dict[Key, Series]:
    credits = pd.read_csv(FOLDER / "series.csv", dtype=str, keep_default_na=False)
    observations = pd.read_csv(FOLDER / "observations.csv.gz")
    dates = pd.DatetimeIndex(pd.to_datetime(observations["date"], format="%Y-%m-%d")).as_unit("s")
    values = pd.Series(observations["value"].to_numpy(), dates.rename(None))
    rows = observations.groupby(["id", "frequency"]).indices
    series = (
        Series(
            id=credit["id"],
            frequency=Frequency(credit["frequency"]),
            values=values.iloc[rows[credit["id"], credit["frequency"]]],
            source=credit["publisher"],
            name=credit["name"],
            transform_code=int(credit["transform_code"]) if credit["transform_code"] else None,
            bundled=True,
        )
        for credit in credits.to_dict("records")
    )
    return {one.key: one for one in series}
