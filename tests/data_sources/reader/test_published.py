"""Publishers' own files, against pandas told the layout of each."""

import numpy as np
import pandas as pd
import pytest

from data_sources.reader import read_file
from tests.support.files import shared_data


def down(dates=None, columns=None, **how):
    def read(path):
        reader = pd.read_csv if path.suffix == ".csv" else pd.read_excel
        engine = {} if path.suffix == ".csv" else {"engine": "calamine"}
        table = reader(path, index_col=0, na_values=[".", "ND", "-"], **engine, **how)
        table = table[table.index.notna()].set_axis(columns or table.columns, axis=1)
        return table.set_axis(pd.to_datetime(table.index.astype(str), format=dates))

    return read


def eurostat_across(path):
    table = pd.read_csv(path, sep="\t", index_col=0, dtype=str).T
    table = table.map(lambda cell: float(cell.split()[0].replace(":", "nan")))
    table.index = pd.to_datetime(table.index.str.strip())
    return table.rename(columns=lambda key: key.replace(",", "."))


def eurostat_long(path):
    table = pd.read_csv(path, parse_dates=["TIME_PERIOD"])
    table["id"] = table["freq"] + "." + table["int_rt"] + "." + table["geo"]
    return table.pivot(index="TIME_PERIOD", columns="id", values="OBS_VALUE")


FILES = {
    "formats/EONIA_daily.csv": ("daily", down("%d-%m-%Y", sep=";")),
    "formats/alfredgraph_PAYEMS.csv": ("monthly", down()),
    "formats/bundesbank_de_usd_eur.csv": (
        "daily",
        down(sep=";", decimal=",", skiprows=range(1, 9), usecols=[0, 1]),
    ),
    "formats/ecb_data_portal_single.csv": (
        "daily",
        down(columns=["FM.B.U2.EUR.4F.KR.MRR_FR.LEV"], usecols=[0, 2]),
    ),
    "formats/ecb_sdw_monthly.csv": (
        "monthly",
        down("%Y%b", skiprows=[0, 2, 3, 4, 5], usecols=[0, 1]),
    ),
    "formats/eurostat_irt_lt_mcby_m.tsv": ("monthly", eurostat_across),
    "formats/fed_ddp_FRB_H10.csv": ("daily", down(skiprows=5)),
    "formats/fred_graph_new_DGS3MO.csv": ("daily", down()),
    "formats/fred_graph_old_DGS1MO.csv": ("daily", down()),
    "formats/fredgraph.xls": ("monthly", down(skiprows=12)),
    "formats/haver_fff.xlsx": ("daily", down("%d-%b-%y", skiprows=range(1, 13))),
    "formats/sdmx_csv_eurostat_irt_st_m.csv": ("monthly", eurostat_long),
    "formats/wuxia_shadowrate_US.xls": (
        "monthly",
        down("%Y%m", ["wuxia_shadowrate_US"], header=None),
    ),
    "downloads/2019-10-MD.csv": ("monthly", down("%m/%d/%Y", skiprows=[1])),
    "downloads/ebp_csv.csv": ("monthly", down()),
    "downloads/ebp_csv_to2019-04.csv": ("monthly", down("%b%Y")),
    "downloads/nfci-data-series-csv.csv": ("weekly", down("%m/%d/%Y")),
    "downloads/ofr_fsi.csv": ("daily", down()),
}


@pytest.mark.parametrize("name", FILES)
def test_every_id_date_and_value_is_read(name):
    path, (frequency, read) = shared_data(name), FILES[name]
    expected, found = read(path).sort_index(), read_file(path).series
    assert sorted(series.id for series in found) == sorted(expected.columns)
    for series in found:
        column = expected[series.id].dropna()
        assert series.frequency == frequency
        np.testing.assert_array_equal(series.values.index, column.index)
        np.testing.assert_allclose(series.values, column, rtol=1e-11)
