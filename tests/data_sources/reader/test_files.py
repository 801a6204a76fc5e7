import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from data_sources.errors import DataError
from data_sources.reader import read_file, read_paths
from tests.support.files import shared_data

CLEAN = "observation_date,GS10\n2019-11-01,1.81\n2019-12-01,\n2020-01-01,-1.76\n2020-02-01,1500.5\n"
EXPECTED = {"2019-11-01": 1.81, "2020-01-01": -1.76, "2020-02-01": 1500.5}


@pytest.fixture
def read(tmp_path):
    def read_content(content):
        path = tmp_path / "file.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_file(path).series

    return read_content


def as_dict(series):
    return {f"{date:%Y-%m-%d}": value for date, value in series.values.items()}


def with_dates(*dates):
    text = CLEAN
    for old, new in zip(
        ("2019-11-01", "2019-12-01", "2020-01-01", "2020-02-01"), dates, strict=True
    ):
        text = text.replace(old, new)
    return text


SAME = {
    "clean": CLEAN,
    "old header and missing mark": CLEAN.replace("observation_date", "DATE").replace(",\n", ",.\n"),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "thousands": CLEAN.replace("1500.5", '"1,500.5"'),
    "typographic minus": CLEAN.replace(",-1", ",\u22121"),
    "full-width digits": CLEAN.replace("-1.76", "－１．７６"),
    "title and footnote": f"Rendement à dix ans\n\n{CLEAN}\nSource: FRED\n".encode("cp1252"),
    "newest first": "\n".join([CLEAN.splitlines()[0], *CLEAN.splitlines()[:0:-1]]),
    "month first": with_dates("11/1/2019", "12/1/2019", "1/1/2020", "2/1/2020"),
    "day first": with_dates("01/11/2019", "01/12/2019", "01/01/2020", "01/02/2020"),
    "month ends": with_dates("30.11.2019", "31.12.2019", "31.01.2020", "29.02.2020"),
    "a row of units": CLEAN.replace("GS10\n", "GS10\n,percent\n"),
    "dates last, and remarks": "".join(
        f"{'ok' if i else 'Remarks'},{','.join(line.split(',')[::-1])}\n"
        for i, line in enumerate(CLEAN.splitlines())
    ),
    "flags": CLEAN.replace("1.81", "1.81 p").replace(",\n", ",: c\n"),
    "serials": with_dates("43770", "43800", "43831", "43862"),
    "two-digit years": with_dates("30/11/19", "31/12/19", "31/01/20", "29/02/20"),
    "french": with_dates("nov. 2019", "déc. 2019", "janv. 2020", "févr. 2020").encode("cp1252"),
    "years with decimals": with_dates("2019.11", "2019.12", "2020.01", "2020.02"),
    "a dated title and a total": f"March 2020\n{CLEAN}Total,1500.55\n",
    "transposed": ",2019M11,2019M12,2020M01,2020M02\nGS10,1.81,..,-1.76,1500.5\n",
    "transposed, years above": ",2019,,2020,\n,Nov,Dec,Jan,Feb\nGS10,1.81,,-1.76,1500.5\n",
    "long": "series,date,value\n" + "".join(f"GS10,{x}\n" for x in CLEAN.splitlines()[1:]),
    "year and month": "Jahr;Monat;GS10\n2019;11;1,81\n;12;\n2020;1;-1,76\n;2;1.500,5\n",
    "a repeated line": CLEAN + "2020-02-01,1500.5\n",
}


@pytest.mark.parametrize("variant", SAME)
def test_differently_saved_files_give_the_same_values(read, variant):
    (series,) = read(SAME[variant])
    assert (series.id, series.frequency, as_dict(series)) == ("GS10", "monthly", EXPECTED)


REFUSED = {
    "": "no column or row of dates",
    "<html><body>Not found</body></html>": "web page",
    "DATE,A\n2020-01-01,.\n2020-02-01,.\n": "no values",
    "DATE,A\n2020-01-01,1\n": "only one date",
    "DATE,A,A\n2020-01-01,1,2\n2020-02-01,1,2\n": "2 columns are named A",
    "DATE,A\n2020-01-01,1,5\n2020-02-01,2,5\n": "'5' in column 3, row 2 has no name",
    "DATE,A\n01/02/2020,1\n01/03/2020,2\n": "day or the month first",
    "DATE;A\n2020-01-01;1,234\n2020-02-01;2,345\n": "decimal mark or a thousands",
    CLEAN.replace("1.81", "1.8l"): r"'1.8l' in column 2 \(GS10\), row 2",
    CLEAN.replace("1.81", "1e999"): "not a number",
    CLEAN.replace(
        "2020-02-01", "2020-02-30"
    ): "'2020-02-30' in column 1 .*row 5 is a date that does not",
    CLEAN.replace("2020-01-01", "January"): "'January' in column 1, row 4",
    CLEAN.replace("2020-02-01", "Fbe 2020"): "'Fbe 2020' in column 1, row 5",
    CLEAN.replace("2019-11-01", "Nvo 2019"): "'Nvo 2019' in column 1, row 2",
    CLEAN.replace("2020-02-01", "########"): "'########' in column 1, row 5",
    CLEAN.replace("2020-02-01", ""): "row 5 has no date",
    CLEAN.replace("2020-02-01", "2020"): "the only annual date",
    CLEAN + "DATE,GS2\n2020-03-01,1\n": "one table to a sheet",
    CLEAN.replace("1.81", '1.81,"note'): "quote that is not closed",
    "DATE,A\n2020-01-01,1.5 kg\n2020-02-01,2.5 kg\n": "not a number",
    "DATE,A\nOct-30,1\nOct-31,2\nNov-01,3\nNov-02,4\nNov-03,5\n": "a day or in a year",
    "DATE,A\n08/10/01,1\n08/11/01,2\n08/12/01,3\n09/01/01,4\n": "year first or last",
    "DATE,A\n" + "".join(f"Dec-{y % 100:02},1\n" for y in range(1910, 2020)): "two centuries",
    "DATE,A\n2019-01,1\n2019-07,2\n2020-01,3\n2020-07,4\n2021-01,5\n": "days apart",
    "DATE,A\n2008-09,1\n2009-10,2\n": "fiscal year",
    "DATE,A\n2008.0,1\n2008.5,2\n2009.0,3\n2009.5,4\n": "decimal year",
    "A,B\n1,2\n3,4\n": "no column or row of dates",
    CLEAN + "2020-02-01,3\n": "GS10.*row 5 and row 6 give different monthly values",
    CLEAN + "2020-03": "row 6 is cut short",
    "Event,Start,End,Cost\n1,2007-12,2009-06,3\n2,2011-05,2012-09,4\n": "lists episodes",
    "PK\x03\x04": "workbook",
}


@pytest.mark.parametrize(("content", "cause"), REFUSED.items(), ids=REFUSED.values())
def test_a_bad_file_is_refused_with_its_name_and_the_cause(read, content, cause):
    with pytest.raises(DataError, match=rf"file\.csv.*{cause}"):
        read(content)


def test_fred_qd_has_codes_and_quarters_dated_by_their_first_day(read):
    gdp, index = read(
        "sasdate,GDPC1,S&P 500\nfactors,0,1\ntransform,5,2\n"
        "9/1/1999,10,\n12/1/1999,11,7\n3/1/2000,12,8\n,,\n"
    )
    assert (gdp.frequency, gdp.transform_code, index.transform_code) == ("quarterly", 5, 2)
    assert (index.id, as_dict(index)) == ("S&P 500", {"1999-10-01": 7, "2000-01-01": 8})


@given(
    st.sampled_from([("B", "daily"), ("W-WED", "weekly"), ("MS", "monthly"), ("QS", "quarterly")]),
    st.lists(st.floats(-1e15, 1e15), min_size=4, max_size=30),
)
def test_what_is_written_is_read_back(tmp_path_factory, kind, numbers):
    values = pd.Series(numbers, pd.date_range("1999-12-20", periods=len(numbers), freq=kind[0]))
    path = tmp_path_factory.getbasetemp() / "round-trip.csv"
    values.rename("X").to_csv(path, index_label="DATE")
    (series,) = read_file(path).series
    assert series.frequency == kind[1]
    assert series.values.to_dict() == values.to_dict()


@given(st.integers(0, len(CLEAN)), st.integers(0, 8), st.binary(max_size=6))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path_factory, at, cut, noise):
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_bytes(CLEAN.encode()[:at] + noise + CLEAN.encode()[at + cut :])
    try:
        assert all(np.isfinite(series.values).all() for series in read_file(path).series)
    except DataError as error:
        assert "damaged.csv" in str(error)


def test_two_files_may_not_disagree_about_a_series(tmp_path):
    (tmp_path / "a.csv").write_text(CLEAN)
    (tmp_path / "b.csv").write_text(CLEAN.replace("1.81", "1.82"))
    with pytest.raises(DataError, match="different versions of the monthly series GS10"):
        read_paths([tmp_path])


@pytest.mark.long
def test_the_published_panel_reads_as_pandas_reads_it():
    folder = shared_data("panel")
    found = {(series.id, series.frequency): series for series in read_paths([folder])}
    assert {("INDPRO", "monthly"), ("INDPRO", "quarterly"), ("TERMCBAUTO48NS", "quarterly")} < set(
        found
    )
    for key in [("DCOILWTICO", "daily"), ("NFCI", "weekly"), ("EBP", "monthly")]:
        expected = pd.read_csv(folder / f"{key[0]}.csv", index_col=0, parse_dates=True)[key[0]]
        assert found[key].values.to_dict() == expected.dropna().to_dict()
    monthly = pd.read_csv(folder / "2026-02-MD.csv", index_col=0, skiprows=[1])
    for name, column in monthly.items():
        np.testing.assert_array_equal(found[name, "monthly"].values, column.dropna())
