"""A stray cell, remark or sheet never blocks a table, and never changes it."""

import csv
import io
from datetime import date

import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from data_sources.errors import DataError
from data_sources.reader import read_bytes, read_paths
from tests.data_sources.reader.test_options import ROWS, workbook

MONTHS = pd.date_range("2021-01-01", periods=8, freq="MS")
VALUES = {"Deposit": [1.5 + i for i in range(8)], "Lending": [30.25 - i for i in range(8)]}
EXPECTED = {name: dict(zip(MONTHS, values, strict=True)) for name, values in VALUES.items()}
LINES = [f"{day:%Y-%m-%d},{a},{b}\n" for day, a, b in zip(MONTHS, *VALUES.values(), strict=True)]
TABLE = "Month,Deposit,Lending\n" + "".join(LINES)
STRAYS = [9.9, -3, 0, 2019, 44000, 201905, "x", "check", "see note 3", "TODO", "12%", "2024-05-17"]


def found(content):
    understood = read_bytes(content if isinstance(content, bytes) else content.encode(), "a")
    return {s.id: s.values.to_dict() for s in understood.series}, " ".join(understood.notes)


def saved(cells, separator):
    """Save cells, given by their place, as a spreadsheet would. No separator means a workbook."""
    height, width = (max(place) + 1 for place in zip(*cells, strict=True))
    rows = [[cells.get((i, j), "") for j in range(width)] for i in range(height)]
    if separator:
        csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
        return text.getvalue()
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for i, row in enumerate(rows):
            sheet.write_row(i, 0, row)
    return file.getvalue()


def laid_out(layout, spelling):
    dates = list(MONTHS.strftime(spelling))
    if layout == "long":
        rows = [[k, d, x] for k in VALUES for d, x in zip(dates, VALUES[k], strict=True)]
        return [["Series", "Date", "Value"], *rows]
    columns = [["Date", *dates], *([name, *values] for name, values in VALUES.items())]
    return columns if layout == "across" else list(zip(*columns, strict=True))


@settings(max_examples=100)
@given(
    layout=st.sampled_from(["wide", "long", "across"]),
    spelling=st.sampled_from(["%Y-%m-%d", "%YM%m", "%Y%m"]),
    separator=st.sampled_from([",", ";", "\t", None]),
    stray=st.sampled_from(STRAYS),
    data=st.data(),
)
def test_a_cell_anywhere_outside_a_table_changes_nothing(layout, spelling, separator, stray, data):
    rows = laid_out(layout, spelling)
    cells = {(i + 3, j + 2): cell for i, row in enumerate(rows) for j, cell in enumerate(row)}
    places = [(i, j) for i in range(len(rows) + 6) for j in range(len(rows[0]) + 5)]
    if layout == "across":  # A cell before a row's name is a part of the name.
        places = [(i, j) for i, j in places if j > 1 or i not in (4, 5)]
    place = data.draw(st.sampled_from([place for place in places if place not in cells]))
    assert found(saved(cells | {place: stray}, separator))[0] == EXPECTED


AROUND = {
    "dated remarks in the column of dates": "2018-05-02,New panel\n2019-02-04,2 banks added\n"
    + TABLE,
    "dated remarks with numbers": "2018-05-02,Index rebased,100\n\n" + TABLE,
    "dated remarks in another column": "Changes,Date\n,2018-05-02,3\n,2019-02-04,4\n\n" + TABLE,
    "dated remarks below": TABLE + "\n2018-05-02,Rebased\n03/04/2019,New weights\n",
    "dated remarks below, in another column": TABLE + "\nChanges,Date\n,2018-05-02\n,2019-02-04\n",
    "statistics below": TABLE + "Std dev,2.4,2.4\nObservations,8,8\n",
    "sums below": TABLE + "\n,40,214\n",
    "a source with a comma": TABLE + "Source: Central Bank, 2021\n",
    "a remark between rows": TABLE.replace(LINES[3], ",New method\n" + LINES[3]),
    "a number between rows": TABLE.replace(LINES[3], ",,7\n" + LINES[3]),
    "a number under the header": TABLE.replace(LINES[0], ",7,\n" + LINES[0]),
    "a number on a longer line": TABLE.replace(LINES[3], LINES[3][:-1] + ",9.9\n"),
    "several in the margin": TABLE.replace("7.25\n", "7.25,,mean,3\n").replace(
        "6.25\n", "6.25,,,4\n"
    ),
}


@pytest.mark.parametrize("text", AROUND.values(), ids=AROUND)
def test_remarks_and_sums_around_a_table_change_nothing(text):
    assert found(text)[0] == EXPECTED


def test_a_stray_cell_is_named_in_a_note():
    _, notes = found(AROUND["a number on a longer line"])
    assert "no part of the table: '9.9' in column 4, row 5" in notes


def test_a_remark_in_place_of_a_value_is_no_value():
    series, notes = found(TABLE.replace("4.5", "market closed"))
    assert series["Deposit"] == {day: x for day, x in EXPECTED["Deposit"].items() if x != 4.5}
    assert "'market closed' in column 2 (Deposit), row 5 is read as no value" in notes


def test_first_rows_without_values_are_not_taken_for_the_header():
    text = "Rates,A\n2019,.\n2020,.\n2020 Q1,1\n2020 Q2,2\n"
    assert list(found(text)[0]) == ["A"]


MOVED = {
    "a decimal comma": TABLE.replace("4.5", "4,5"),
    "a thousands separator": TABLE.replace("27.25", "1,027.25"),
    "a separator too many": TABLE.replace(",4.5", ",,4.5"),
    "a header that lacks its first cell": "A,B\n2020,1.5,\n2021,2.5,\n2022,3.5,7.5\n2023,4.5,\n",
}


@pytest.mark.parametrize("text", MOVED.values(), ids=MOVED)
def test_values_that_may_have_moved_along_are_not_taken_for_strays(text):
    with pytest.raises(DataError, match="has no name above it"):
        found(text)


def test_an_observation_without_its_date_is_not_taken_for_a_stray():
    with pytest.raises(DataError, match="row 5 has no date"):
        found(TABLE.replace("2021-04-01", ""))


SHEETS = {
    "is not a number": [["Date", "Band"], ["2003Q1", "0.1 0.9"], ["2003Q2", "0.2 0.8"]],
    "--duplicates": [["Date", "Version"], ["2020", 1], ["2020", 2], ["2021", 3]],
    "is not a date": [["From", "Lags"], [date(2020, 1, 1), 4], ["to", 2], [date(2021, 1, 1), 1]],
}


@pytest.mark.parametrize("cause", SHEETS)
@pytest.mark.parametrize("first", [True, False])
def test_a_sheet_that_cannot_be_read_is_skipped_and_an_import_says_why(tmp_path, cause, first):
    sheets = [("Settings", SHEETS[cause]), ("Data", ROWS)]
    (tmp_path / "a.xlsx").write_bytes(workbook(**dict(sheets if first else sheets[::-1])))
    told = []
    (series,) = read_paths([tmp_path], tell=told.append)
    assert (series.id, series.values.tolist()) == ("A", [1.234, 2.5])
    assert any("Sheet Settings cannot be read" in note and cause in note for note in told)
    with pytest.raises(DataError, match=f"on sheet Settings.*{cause}"):
        read_bytes(workbook(Settings=SHEETS[cause]), "a.xlsx")
