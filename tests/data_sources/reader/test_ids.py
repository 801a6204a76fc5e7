"""Ids keep instruments and countries apart, and remember what the first release called them."""

import io

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from data_sources.reader import read_bytes


def table(header, keys=("",), start=1):
    """Put three months of made-up values under a header, once for each of a long table's keys."""
    last = header.splitlines()[-1]
    width = last[last.lower().index("date") :].count(",")
    rows = [
        f"{key}2021-0{month}-01" + "".join(f",{start + month + 9 * j + i}.5" for j in range(width))
        for i, key in enumerate(keys)
        for month in (1, 2, 3)
    ]
    return "\n".join([header, *rows])


def ids(text, name="f.csv"):
    return {one.id: one.former_id or one.id for one in read_bytes(text.encode(), name).series}


# Each case maps today's ids to those of the first release.
CASES = {
    "quotes": (table("Date,Open,Close"), {"f.Open": "Open", "f.Close": "Close"}),
    "quotes in capitals": (table("DATE,PX_LAST"), {"f.PX_LAST": "PX_LAST"}),
    "quotes and more": (
        table("Date,Price,High,Adj Close,Market cap,VIX"),
        {f"f.{h}": h for h in ("Price", "High", "Adj Close", "Market cap")} | {"VIX": "VIX"},
    ),
    "German quotes": (table("Date,Schlusskurs"), {"f.Schlusskurs": "Schlusskurs"}),
    "a rate": (table("Date,Rate,GDP"), {"f.Rate": "Rate", "GDP": "GDP"}),
    "codes that are words": (table("date,RATE,VOL"), {"RATE": "RATE", "VOL": "VOL"}),
    "a value": (table("Date,Value"), {"f": "f"}),
    "a country's value": (table("Country,Chile\nDate,Value"), {"Chile f": "f"}),
    "a ticker above": (
        table("Ticker,ABC,ABC\nDate,Open,Close"),
        {"ABC Open": "Open", "ABC Close": "Close"},
    ),
    "a country over columns": (
        table(",Northland,\nDate,GDP,CPI"),
        {"Northland GDP": "GDP", "Northland CPI": "CPI"},
    ),
    "a country a column": (
        table(",Spain,Italy\nDate,GDP,UNRATE"),
        {"Spain GDP": "GDP", "Italy UNRATE": "UNRATE"},
    ),
    "a labelled country": (table("Country:,xa\nDate,GDP,CPI"), {"xa GDP": "GDP", "xa CPI": "CPI"}),
    "a country over a row of codes": (table("Country,Xa\nCode,GDP\nDate,"), {"Xa GDP": "GDP"}),
    "a country in the title": (
        table("Sweden: main figures of May 2021\nDate,GDP"),
        {"Sweden GDP": "GDP"},
    ),
    "a country as the source": (table("Source: Statistics Sweden\nDate,GDP"), {"GDP": "GDP"}),
    "the US over its codes": (table("United States\nDate,INDPRO"), {"INDPRO": "INDPRO"}),
    "a publisher's code": (
        table("Yields for Germany\nDate,IRLTLT01DE"),
        {"IRLTLT01DE": "IRLTLT01DE"},
    ),
    "descriptions": (
        table(",Real output,Consumer prices\nDate,GDP,CPI"),
        {"GDP": "GDP", "CPI": "CPI"},
    ),
    "a country over a long table": (
        table("Country: Chile\nindicator,date,value", ["GDP,", "CPI,"]),
        {"Chile GDP": "GDP", "Chile CPI": "CPI"},
    ),
    "a country over a turned table": (
        "Chile\n,2020Q1,2020Q2\nGDP,1.5,2.5\nCPI,3.5,4.5",
        {"Chile GDP": "GDP", "Chile CPI": "CPI"},
    ),
    "turned quotes": (
        ",2020Q1,2020Q2\nOpen,1.5,2.5\nClose,3.5,4.5",
        {"f.Open": "Open", "f.Close": "Close"},
    ),
    "long, with a price": (
        table("symbol,date,price", ["GS10,", "TB3MS,"]),
        {"GS10": "GS10.price", "TB3MS": "TB3MS.price"},
    ),
    "long, with a volume": (table("symbol,date,volume", ["A,"]), {"A.volume": "A.volume"}),
    "long, by country": (table("country,date,rate", ["DE,"]), {"DE.rate": "DE.rate"}),
    "a key column": (
        table(
            "FLOW:Flow,KEY:Series key,FREQ:Frequency,AREA:Area,Unit,"
            "TIME_PERIOD:Date,OBS_VALUE:Value",
            ['"ORG,CR,1.0",M.XA.CR,M:Monthly,XA:Northland,Share of output,'],
        ),
        {"M.XA.CR": "ORG,CR,1.0, M.XA.CR, M, XA, Share of output"},
    ),
    "an ISIN": (
        table("isin,issuer,date,value", ["XS01,North bank,", "XS02,South bank,"]),
        {"XS01": "XS01, North bank", "XS02": "XS02, South bank"},
    ),
    "wrapped headings": (
        table(",Retail,,,Bank\n,Goods,Bond,Bill,Bond\nDate,Index,Yield,Yield,Yield"),
        {
            "Retail Goods Index": "Retail Goods Index",
            "Bond Yield": "Retail Bond Yield",
            "Bill Yield": "Retail Bill Yield",
            "Bank Bond Yield": "Bank Bond Yield",
        },
    ),
    "wrapped headings that differ below": (
        table(",House,Bond\nDate,Price,Yield"),
        {"House Price": "Price", "Bond Yield": "Yield"},
    ),
    "groups": (
        table(",Banks,,Firms,\nDate,Loans,Bonds,Loans,Bonds"),
        {f"{a} {b}": f"{a} {b}" for a in ("Banks", "Firms") for b in ("Loans", "Bonds")},
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_header_gives_its_ids(case):
    text, expected = CASES[case]
    assert ids(text) == expected


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        (["ABC", "XYZ"], {"ABC.Close": "", "XYZ.Close": ""}),
        (["Sheet1"], {"f.Close": "Close"}),
        (["Sheet1", "Sheet2"], {"f.Close": "Sheet1.Close", "f Sheet2.Close": "Sheet2.Close"}),
    ],
)
def test_sheets_of_quotes(sheets, expected):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        for sheet in map(book.add_worksheet, sheets):
            for i, line in enumerate(table("Date,Close").splitlines()):
                sheet.write_row(i, 0, line.split(","))
    assert {s.id: s.former_id for s in read_bytes(file.getvalue(), "f.xlsx").series} == expected


QUOTES = ["Open", "High", "low", "CLOSE", "Adj Close", "Last", "Price", "Value", "Volume", "Yield"]
PAIRS = st.lists(st.text("abcxyz_", min_size=1, max_size=8), min_size=2, max_size=2, unique=True)


@given(st.lists(st.sampled_from(QUOTES), min_size=1, unique=True), PAIRS, st.integers(1, 99))
def test_quotes_of_two_files_share_no_id_and_a_copy_shares_all(columns, names, copy):
    header = ",".join(["Date", *columns])
    first, second = (ids(table(header), f"{name}.csv") for name in names)
    assert len(first) == len(columns) and not first.keys() & second.keys()
    assert ids(table(header, start=copy), f"{names[0]} ({copy}).csv") == first


@given(
    st.sampled_from(["{}", "Country,{}", "Country: {}", ",{}", "Key figures, May 2021: {}"]),
    st.lists(
        st.sampled_from(["Peru", "Euro area", "New Zealand", "Österreich", "United States"]),
        min_size=2,
        max_size=2,
        unique=True,
    ),
    st.lists(
        st.sampled_from(["GDP", "UNRATE", "Exports", "Rate", "Close"]), min_size=1, unique=True
    ),
    st.sampled_from(["", "Monthly bulletin\n\n"]),
)
def test_two_countries_named_above_the_same_headings_share_no_id(form, countries, columns, title):
    form = f'"{form}"' if "May" in form else form
    first, second = (
        ids(table(f"{title}{form.format(country)}\nDate,{','.join(columns)}"))
        for country in countries
    )
    assert len(first) == len(second) == len(columns)
    assert not first.keys() & second.keys()
