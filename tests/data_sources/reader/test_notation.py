"""Negatives, suffixes, marks for no value, and dates of five digits."""

import pytest

from data_sources.errors import DataError
from data_sources.reader import read_bytes
from tests.data_sources.reader.test_layouts import summary


def column(*cells):
    rows = "".join(f"{2001 + i}\t{cell}\n" for i, cell in enumerate(cells))
    understood = read_bytes(f"Year\tFlow\n{rows}".encode(), "a.tsv")
    (series,) = understood.series
    return series.values.tolist(), " ".join(understood.notes)


@pytest.mark.parametrize(
    "cell",
    [
        "(1,234.5)",
        "( 1234.5 )",
        "($1,234.50)",
        "$ (1,234.50)",
        "(1234.5%)",
        "(1234.5)%",
        "1234.5-",
        "1.234,5-",
        "1 234,5 −",
        "(1.234,5 €)",
        "(1234.5) p",
        "(1.2345k)",
    ],
)
def test_accounting_negatives(cell):
    values, notes = column(7, cell, 0)
    assert values == [7, -1234.5, 0]
    assert "read as negative" in notes


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.5M", "2bn", "3k", "400"], [1.5e6, 2e9, 3e3, 400]),
        (["3K", "12K", "5M"], [3e3, 12e3, 5e6]),
        (["$1.1B", "-$0.07T", "850.3 mn"], [1.1e9, -7e10, 850.3e6]),
        (["1,5 Mio.", "2,25 Mrd", "7 Tsd."], [1.5e6, 2.25e9, 7e3]),
        (["1.5 million", "2 billion"], [1.5e6, 2e9]),
        (["950", "980", "990", "1.1k"], [950, 980, 990, 1100]),
    ],
)
def test_suffixes_are_multiplied_out(cells, expected):
    values, notes = column(*cells)
    assert values == expected
    assert "multiplied out" in notes


def test_a_column_of_whole_negatives_or_of_flags_is_read():
    assert column("(3)", "(4)", "(12)")[0] == [-3, -4, -12]
    assert column("1.5", "1.6 B", "1.7 b")[0] == [1.5, 1.6, 1.7]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["-1.5", "(2.5)", "3"], "negative or only uncertain"),
        (["1.5", "2.5", "(1)", "3.5", "4.0"], "negative or a footnote"),
        (["1.4", "1.5M", "1.6", "1.7"], "a suffix or a flag"),
        (["900 M", "1.2 B"], "in billions or have a flag"),
        *[(["1", cell, "3"], "not a number") for cell in ("(-2)", "-2-", "(2", "2e3k", "2 Bio")],
    ],
)
def test_a_notation_with_two_meanings_or_none_is_refused(cells, cause):
    with pytest.raises(DataError, match=rf"column 2 \(Flow\), row \d .*{cause}"):
        column(*cells)


@pytest.mark.parametrize(
    "mark",
    [
        "N/E",
        "n/d",
        "N.D",
        "s/d",
        "n.v.",
        "n.p.",
        "NR",
        "n. a.",
        "(D)",
        "(X)",
        "[u]",
        "/",
        "·",
        "***",
        "#N/A Field Not Applicable",
        "#NAME?",
        "#WERT!",
        "#N/D",
        "#¡VALOR!",
        "$$ER: E100,NO DATA",
        "<NA>",
        ".a",
        "\\N",
        "Not available",
        "н/д",
        "―",
    ],
)
def test_marks_for_no_value(mark):
    assert column(mark, 1.5, mark, mark, 2.5, mark)[0] == [1.5, 2.5]


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("term,date,rate\n3M,2020,1\n6M,2020,2\n3M,2021,3\n6M,2021,4\n", ["3M.rate", "6M.rate"]),
        ("Yields,EUR\nAs of,1M,3M\n2020,1,2\n2021,3,4\n", ["1M", "3M"]),
        ("Year,A,B\n,(1),(2)\n2020,1,2\n2021,3,4\n", ["A", "B"]),
        ("country,date,value\nNE,2020,1\nNR,2020,2\nNE,2021,3\nNR,2021,4\n", ["NE", "NR"]),
        (",2020,2021\nNE,1,2\nNR,3,4\n", ["NE", "NR"]),
    ],
)
def test_labels_that_look_like_amounts_or_marks_stay_labels(text, ids):
    assert [series.id for series in read_bytes(text.encode(), "a.csv").series] == ids


def dated(dates):
    return read_bytes(("t,A\n" + "".join(f"{day},1\n" for day in dates)).encode(), "a.csv").series


@pytest.mark.parametrize(
    ("dates", "frequency", "start"),
    [
        ([19993, 19994, 20001, 20002, 20003], "quarterly", "1999-07-01"),
        (["20022.0", "20021.0", "20014.0", "20013.0", "20012.0"], "quarterly", "2001-04-01"),
        ([20018, 20019, 200110, 200111, 200112, 20021], "monthly", "2001-08-01"),
        (range(20008, 20016), "daily", "1954-10-11"),
        (range(44191, 44195), "daily", "2020-12-26"),
    ],
)
def test_five_digits_are_periods_or_days(dates, frequency, start):
    assert [summary(series) for series in dated(dates)] == [(frequency, start, [1] * len(dates))]


@pytest.mark.parametrize("dates", [range(20011, 20015), [20011, 20012, 20021, 20022, 20031]])
def test_five_digits_that_could_be_either_are_refused_with_both_readings(dates):
    with pytest.raises(DataError, match="period 1 of 2001, or Excel's number for 1954-10-14"):
        dated(dates)
