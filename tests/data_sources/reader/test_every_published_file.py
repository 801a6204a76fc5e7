"""Every published file reads as pandas reads it, or is refused for a stated reason."""

import io
import re
import tarfile

import numpy as np
import pandas as pd
import pytest

from data_sources.errors import DataError
from data_sources.reader import read_dated, read_file
from tests.data_sources.reader.test_published import FILES
from tests.support.files import shared_data

pytestmark = pytest.mark.long
PERIODS = {"annual": "Y", "quarterly": "Q", "monthly": "M", "weekly": "D", "daily": "D"}


def days(labels):
    """Give each period's first day."""
    texts = labels.astype(str).str.replace(r"\.0$|[-:](?=Q)", "", regex=True)
    texts = texts.str.replace(r":|M", "-", regex=True)
    return pd.DatetimeIndex(texts.map({text: pd.Period(text).start_time for text in set(texts)}))


def columns(table):
    table = table[table.index.notna()]
    return list(table.set_axis(days(table.index)).items())


def plain(path):
    return list(pd.read_csv(path, index_col=0, parse_dates=True, na_values=".").items())


def fred_md(file):
    table = pd.read_csv(file, index_col=0)
    table = table[table.index.str.match(r"\d", na=False)]
    short = len(table.index[0].split("/")[-1]) == 2
    index = pd.to_datetime(table.index, format="%m/%d/%y" if short else "mixed")
    index = index.where(index.year < 2050, index - pd.DateOffset(years=100))
    return list(table.set_axis(index).items())


def sheets(*skipped):
    def read(path):
        book = pd.read_excel(path, sheet_name=None, index_col=0, engine="calamine")
        return [one for name in book if name not in skipped for one in columns(book[name])]

    return read


def bis(path):
    return columns(pd.read_csv(path, index_col="Series").filter(regex=r"^\d{4}").T)


def oecd(path):
    table = pd.read_csv(path, dtype={"TIME": str})
    table.index = days(pd.Index(table["TIME"]))
    groups = table.groupby(["LOCATION", "FREQUENCY"])["Value"]
    return [(country, values) for (country, _), values in groups]


# Each gives pairs of a name, which the id must hold, and the values. The first match applies.
READERS = {
    r"panel/.*-[MQ]D\.csv": fred_md,
    "panel/.*": plain,
    "economies/bis_.*": bis,
    "economies/oecd_.*": oecd,
    r"economies/world_bank_.*|vintages/.*\.xlsx": sheets(),
    "crises/clifs_2015.xls": sheets("START", "List_of_data"),
    "growth_at_risk/vulnerable_growth.xls": sheets("Legend"),
    "vintages/nfci_first_published.csv": lambda path: plain(path)[:1],
}
REFUSED = {
    r"api/.*\.(json|xml)": "XML or JSON",
    "growth_at_risk/nfci_coefficient_bands_one_year.csv": "no column or row of dates",
    "crises/esrb_2022.xlsx": "lists episodes",
    "crises/laeven_valencia_2026.xlsx": "on sheet Resolution Details, row 10 has no date",
}
ELSEWHERE = {*FILES, "vintages/fred_md.tar.xz", "README.md", "sources.csv"}


def matching(pattern):
    root = shared_data("")
    names = sorted(path.relative_to(root).as_posix() for path in root.rglob("*") if path.is_file())
    return [name for name in names if re.fullmatch(pattern, name)]


def first_match(name):
    return next((one for one in (*READERS, *REFUSED) if re.fullmatch(one, name)), None)


def assert_same(found, expected):
    """Pair each column with a series of its name, its periods and its values, leaving none over."""
    left = list(found)
    for name, column in expected:
        column = column.dropna().astype(float).sort_index()
        if column.empty:
            continue
        same = [
            series
            for series in left
            if " ".join(name.split()) in series.id
            and len(series.values) == len(column)
            and np.allclose(series.values, column, rtol=1e-11, atol=0)
        ]
        assert same, name
        series = min(same, key=lambda one: len(one.id))
        periods = column.index.to_period(PERIODS[series.frequency])
        assert series.values.index.equals(periods.start_time), name
        left.remove(series)
    assert [series.id for series in left] == []


def test_no_file_is_left_out():
    assert [
        name for name in matching(".*") if not first_match(name) and name not in ELSEWHERE
    ] == []


@pytest.mark.parametrize("pattern", READERS)
def test_files_read_as_pandas_reads_them(pattern):
    names = [name for name in matching(pattern) if first_match(name) == pattern]
    assert names
    for path in map(shared_data, names):
        assert_same(read_file(path).series, READERS[pattern](path))


@pytest.mark.parametrize("pattern", REFUSED)
def test_files_that_hold_no_table_of_series_are_refused(pattern):
    names = matching(pattern)
    assert names
    for name in names:
        with pytest.raises(DataError, match=REFUSED[pattern]):
            read_file(shared_data(name))


def test_a_vintage_of_each_year_reads_as_pandas_reads_it(tmp_path):
    """All 296 would take minutes. Those of November include the one with two-digit years."""
    expected, path = {}, tmp_path / "some.tar"
    with (
        tarfile.open(shared_data("vintages/fred_md.tar.xz")) as every,
        tarfile.open(path, "w") as some,
    ):
        for member in every:
            if member.name.endswith("-11.csv"):
                content = every.extractfile(member).read()
                some.addfile(member, io.BytesIO(content))
                expected[member.name] = fred_md(io.BytesIO(content))
    found = {}
    for _, series in read_dated([path]):
        found.setdefault(series.source, []).append(series)
    assert found.keys() == expected.keys() and len(found) == 25
    for name, series in found.items():
        assert_same(series, expected[name])
