from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import stressboard
from tests.support.files import fred_file, use_home

CASES = Path(__file__).with_name("cases")
ODD_IDS = ["a) Loans", "Loans (net", 'The "broad" rate', "Rate [%]", "'90s", "log(EQ2)", "SPR,VOL"]


def _variations():
    """Spoil the invented economy's series in further ways."""
    data = pd.read_csv(CASES / "economy.csv", index_col=0, parse_dates=True)
    month, noise = data.index, np.random.default_rng(0).standard_normal
    days = pd.bdate_range(month[0], "2019-12-31")
    daily = pd.Series(2 + 0.02 * noise(len(days)).cumsum(), days)
    pattern = 1 + 0.05 * np.sin(np.pi * month.month / 6)
    return {
        "IP_NSA": data["IP"] * pattern,
        "IP_REBASED": 1.7 * data["IP"],
        "IP_ROUNDED": (1.7 * data["IP"]).round(1),
        "IP_STEPS": data["IP"].resample("QS").mean().reindex(month).ffill(),
        "IP_UNITS": data["IP"].where(month < "2010", 1000 * data["IP"]),
        "IP_EARLY_ZERO": data["IP"].where(month >= "1997", 0),
        "IP_LAST_ZERO": data["IP"].where(month < month[-1], 0),
        "SPR_BP": 100 * data["SPR"],
        "SPR_SLIP": data["SPR"].where(month != "2001-03-01", 10 * data["SPR"]),
        "VOL_CODE": data["VOL"].where(month != "2012-08-01", -9999),
        "VOL_STALE": data["VOL"].where(month < "2016").ffill(),
        "VOL_HOLE": data["VOL"].drop(data["2004":"2005"].index),
        "SUM": data["SPR"] + data["RATE"],
        "NEGATIVE": -data["IP"],
        "HUGE": 1e200 * data["IP"],
        "YEARLY": data["IP"].resample("YS").mean(),
        "DAILY_HOLE": daily.drop(daily["2006-05-03":"2006-05-29"].index),
        "unemployment": data["RATE"] + 1 + 0.1 * noise(len(month)),
    } | {name: 5 + pd.Series(0.1 * noise(len(month)), month).cumsum() / 3 for name in ODD_IDS}


@pytest.fixture(scope="session")
def economy_home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("economy")
    with use_home(folder / "home"):
        files = [fred_file(folder, *item) for item in _variations().items()]
        stressboard.import_data(*CASES.glob("*.csv"), *files)
    return folder / "home"


@pytest.fixture
def economy(home, economy_home, monkeypatch):
    monkeypatch.setenv("STRESSBOARD_HOME", str(economy_home))
