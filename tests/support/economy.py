"""Invented economies, whose markets are in turmoil from September 2008 to mid-2009."""

import zlib

import numpy as np
import pandas as pd

import stressboard
from data_sources.economies.roles import ROLES

SEVEN = list(ROLES)[:7]
CRISIS = {"name": "The crash", "start": "2008-09", "end": "2009-06"}


def invented(name="a", start="1996-01", end="2019-12"):
    """A column for each role, by month."""
    months = pd.date_range(start, end, freq="MS")
    rng = np.random.default_rng(zlib.crc32(name.encode()))
    crisis = ((months >= "2008-09") & (months <= "2009-06")).astype(float)
    size = np.exp(0.25 * np.sin(np.arange(len(months)) / 9)) * (1 + 3 * crisis)

    def walk(sd, drift=0.0, in_crisis=0.0, scale=size):
        return np.cumsum(drift + in_crisis * crisis + sd * scale * rng.standard_normal(len(months)))

    safe, output = 4 + walk(0.08), walk(0.006, 0.002, -0.015, 1)
    logs = {
        "shares": walk(0.025, 0.007, -0.07),
        "bank_shares": walk(0.035, 0.007, -0.1),
        "exchange_rate": walk(0.012),
        "production": output + 0.003 * rng.standard_normal(len(months)),
        "gdp": 0.5 * output + walk(0.001, 0.001, scale=1),
        "prices": walk(0.002, 0.002, scale=1),
        "house_prices": walk(0.006, 0.003, -0.015, 1),
        "credit": walk(0.004, 0.004, scale=1),
    }
    levels = {
        "safe_long_rate": safe,
        "long_rate": safe + 0.5 + walk(0.05, 0, 0.1),
        "short_rate": 3 + walk(0.07),
        "unemployment": 7 + walk(0.08, 0, 0.2, 1),
        "corporate_spread": 1 + 2 * crisis + 0.1 * rng.standard_normal(len(months)),
        "benchmark": 0.1 + 0.6 * crisis + 0.03 * rng.random(len(months)),
    }
    columns = {role: 100 * np.exp(values) for role, values in logs.items()} | levels
    return pd.DataFrame(columns, months).round(4).rename_axis("date")


def economy_file(folder, key="xa", name="Atlantis", roles=SEVEN, table=None, more=""):
    """Import an economy's series, and write the file that names them."""
    table = invented(key) if table is None else table
    ids = {role: f"{key}_{role}".upper() for role in roles}
    for role in roles:
        table[role].dropna().rename(ids[role]).to_csv(folder / f"{ids[role]}.csv")
    stressboard.import_data(*(folder / f"{one}.csv" for one in ids.values()))
    lines = [f'key = "{key}"', f"name = '''{name}'''", "[series]"]
    lines += [f'{role} = "{one}"' for role, one in ids.items()]
    (path := folder / f"{key}.toml").write_text("\n".join([*lines, more]), encoding="utf-8")
    return path


def crises(*episodes):
    return "".join(
        "[[crises]]\n" + "".join(f'{key} = "{value}"\n' for key, value in one.items())
        for one in episodes
    )
