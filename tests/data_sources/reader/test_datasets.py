"""Stata and Parquet files, and the limits of the decoder."""

import io
import shutil

import numpy as np
import pandas as pd
import pytest
from arro3.core import Array, Table
from arro3.io import write_parquet

from data_sources.errors import DataError
from data_sources.reader import datasets, decoding, limits, read_bytes, read_paths
from tests.data_sources.reader.test_layouts import summary
from tests.data_sources.reader.test_samples import FOLDER


def stata(table, **how):
    pd.DataFrame(table).to_stata(file := io.BytesIO(), **how)
    return file.getvalue()


def parquet(**columns):
    table = Table.from_pydict({name: Array.from_numpy(cells) for name, cells in columns.items()})
    write_parquet(table, file := io.BytesIO(), compression="zstd(1)")
    return file.getvalue()


@pytest.mark.parametrize("version", [114, 117, 118, 119])
@pytest.mark.parametrize(
    ("form", "step", "frequency"),
    [
        ("td", "D", "daily"),
        ("tc", "D", "daily"),
        ("tm", "MS", "monthly"),
        ("tq", "QS", "quarterly"),
        ("ty", "YS", "annual"),
    ],
)
def test_statas_dates_labels_and_single_precision(version, form, step, frequency):
    table = {"t": pd.date_range("2001", periods=4, freq=step), "r": np.float32([1.1, 2, np.nan, 4])}
    content = stata(
        table, version=version, convert_dates={"t": form}, variable_labels={"r": "Rate"}
    )
    (series,) = read_bytes(content, "a.dta").series
    assert (series.id, series.name) == ("r", "Rate")
    assert summary(series) == (frequency, "2001-01-01", [1.1, 2, 4])


def test_labels_name_a_panels_members_but_leave_its_values_as_numbers():
    table = {
        "country": pd.Categorical(["DE", "DE", "FR", "FR"]),
        "year": [2001, 2002] * 2,
        "crisis": [0, 1, 1, 1],
    }
    content = stata(table, value_labels={"crisis": {0: "No", 1: "Yes"}})
    found = {series.id: series.values.tolist() for series in read_bytes(content, "a.dta").series}
    assert found == {"DE.crisis": [0, 1], "FR.crisis": [1, 1]}


def test_statas_day_numbers_do_not_pass_for_excels():
    with pytest.raises(DataError, match="format date %td"):
        read_bytes(stata({"date": [22340, 22341, 22342], "r": [1, 2, 3]}), "a.dta")


def test_a_folder_gives_its_stata_and_parquet_files(tmp_path):
    for name in ("stata_file.dta", "long.parquet"):
        shutil.copy(FOLDER / name, tmp_path)
    assert [series.id for series in read_paths([tmp_path])] == ["DE", "FR", "stata_file.rate"]


@pytest.mark.parametrize(
    ("name", "kind"), [("stata_file.dta", "Stata"), ("long.parquet", "Parquet")]
)
def test_a_file_that_is_cut_short_is_refused(name, kind):
    with pytest.raises(DataError, match=f"damaged.* {kind} file"):
        read_bytes((FOLDER / name).read_bytes()[:-20], name)


def test_a_small_parquet_file_of_too_many_cells_is_refused():
    zeros = np.zeros(limits.MOST_CELLS // 10 + 1, np.int8)
    with pytest.raises(DataError, match="15,000,000 cells"):
        read_bytes(parquet(**dict.fromkeys("abcdefghij", zeros)), "a.parquet")


def test_a_stata_file_of_too_many_cells_is_refused(monkeypatch):
    for module in (limits, datasets):
        monkeypatch.setattr(module, "MOST_CELLS", 10)
    with pytest.raises(DataError, match="6 rows and 2 columns"):
        read_bytes((FOLDER / "stata_file.dta").read_bytes(), "a.dta")


def test_the_decoder_is_given_only_so_long(monkeypatch):
    monkeypatch.setattr(decoding, "DECODER_SECONDS", 0.001)
    with pytest.raises(DataError, match="seconds to decode"):
        read_bytes((FOLDER / "long.parquet").read_bytes(), "a.parquet")
