"""Options, workbooks and limits."""

import io
import zipfile
from datetime import date

import pytest
import xlsxwriter

from data_sources.errors import DataError
from data_sources.reader import LARGEST_FILE_MB, ReadOptions, limits, read_bytes

ROWS = [["Date", "A"], [date(2020, 1, 31), 1.234], [date(2020, 2, 29), 2.5]]


def workbook(stray=None, **sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "d mmm yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                sheet.write_row(i + 2, 1, row)
            if stray:
                sheet.write(stray, "x")
    return file.getvalue()


@pytest.mark.parametrize(
    ("text", "option", "choice", "expected"),
    [
        ("d,A\n01/02/2020,1\n01/03/2020,2\n", "dates", "day-first", {"02-01": 1, "03-01": 2}),
        ("d,A\n01/02/2020,1\n01/03/2020,2\n", "dates", "month-first", {"01-02": 1, "01-03": 2}),
        ("d;A\n2020-01;1.234\n2020-02;2\n", "decimal", "point", {"01-01": 1.234, "02-01": 2}),
        ("d;A\n2020-01;1.234\n2020-02;2\n", "decimal", "comma", {"01-01": 1234, "02-01": 2}),
        ("d,A\n2020-02,1\n2020-01,2\n2020-02,3\n", "duplicates", "first", {"01-01": 2, "02-01": 1}),
        ("d,A\n2020-02,1\n2020-01,2\n2020-02,3\n", "duplicates", "last", {"01-01": 2, "02-01": 3}),
    ],
)
def test_a_doubt_names_its_place_and_the_option_that_settles_it(text, option, choice, expected):
    with pytest.raises(DataError, match=rf"column \d.*row 2.*--{option}") as refusal:
        read_bytes(text.encode(), "a.csv")
    assert refusal.value.option == option
    (series,) = read_bytes(text.encode(), "a.csv", ReadOptions(**{option: choice})).series
    assert {f"{day:%m-%d}": value for day, value in series.values.items()} == expected


def test_an_encoding_is_detected_or_given():
    text = "date,Ключевая ставка Банка России\n2020,1\n2021,2\n"
    assert read_bytes(text.encode("cp1251"), "a.csv").series[0].id.startswith("Ключевая")
    assert read_bytes(text.encode() + b"\xff", "a.csv").series[0].id.startswith("Ключевая")
    polish = "date,Złoty\n2020,1\n2021,2\n".encode("cp1250")
    assert read_bytes(polish, "a.csv", ReadOptions(encoding="cp1250")).series[0].id == "Złoty"
    with pytest.raises(DataError, match="--encoding"):
        read_bytes(polish, "a.csv", ReadOptions(encoding="klingon"))


def test_every_sheet_with_series_is_read_unless_one_is_named():
    content = workbook(Notes=[["Updated", date(2021, 1, 1)]], Empty=[], DE=ROWS, FR=ROWS)
    understood = read_bytes(content, "a.xlsx")
    assert [series.id for series in understood.series] == ["DE.A", "FR.A"]
    assert "Sheet Notes holds no series, and is skipped." in understood.notes
    (series,) = read_bytes(content, "a.xlsx", ReadOptions(sheet="FR")).series
    assert (series.frequency, series.values.tolist()) == ("monthly", [1.234, 2.5])
    with pytest.raises(DataError, match="one of Notes, Empty, DE, FR"):
        read_bytes(content, "a.xlsx", ReadOptions(sheet="IT"))


def test_text_among_a_workbooks_numbers_is_read_with_its_own_decimal_mark():
    content = workbook(Data=[*ROWS, ["31.03.2020", "3,5"]])
    assert read_bytes(content, "a.xlsx").series[0].values.tolist() == [1.234, 2.5, 3.5]


def test_a_bad_cell_is_named_by_its_place_on_the_sheet():
    with pytest.raises(DataError, match=r"sheet Data, 'True' in column 3 \(A\), row 6"):
        read_bytes(workbook(Data=[*ROWS, [date(2020, 3, 31), True]]), "a.xlsx")


def large_archive():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/sharedStrings.xml", "")
        archive.infolist()[0].file_size = limits.LARGEST_UNPACKED_MB * 2**20 + 1
    return file.getvalue()


def many_series():
    rows = (f"S{i},2020,1\n" for i in range(limits.MOST_SERIES + 1))
    return ("series,date,value\n" + "".join(rows)).encode()


REFUSED = {
    "larger than": lambda: bytes(LARGEST_FILE_MB * 2**20 + 1),
    "30,000 columns": lambda: b"1," * limits.MOST_COLUMNS,
    "5,000 series": many_series,
    "unpacks to": large_archive,
    "stray cells": lambda: workbook(stray="XFD1048576", Data=ROWS),
    "damaged": lambda: workbook(Data=ROWS)[:-100],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_too_large_or_damaged_is_refused(cause):
    with pytest.raises(DataError, match=cause):
        read_bytes(REFUSED[cause](), "a.xlsx")
