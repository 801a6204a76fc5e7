"""Made-up numbers in the layouts that publishers export."""

import pytest

from data_sources.reader import read_bytes

MONTHS = ("monthly", "2020-01-01", [1.5, 2.5])
QUARTERS = ("quarterly", "2020-01-01", [1.5, 2.5])
YEARS = ("annual", "2020-01-01", [1.5, 2.5])
DAYS = ("daily", "2020-01-02", [1.5, 2.5])

LAYOUTS = {
    "BIS, across": (
        "FREQ,Frequency,REF_AREA,Reference area,Decimals,Series,2020-Q1,2020-Q2\n"
        "Q,Quarterly,NO,Norway,2,Q:NO,1.5,2.5\nQ,Quarterly,NA,Namibia,2,Q:NA,1.5,2.5\n",
        {"Q:NO": QUARTERS, "Q:NA": QUARTERS},
    ),
    "BIS, flat": (
        "FREQ:Frequency,REF_AREA:Reference area,TIME_PERIOD:Time period or range,"
        "OBS_VALUE:Observation Value,OBS_STATUS:Observation Status\n"
        "M: Monthly,NO: Norway,2020-01,1.5,A: Normal\nM: Monthly,NO: Norway,2020-02,2.5,B: Break\n",
        {"M.NO": MONTHS},
    ),
    "IMF": (
        "Country Name,Country Code,Indicator Name,Indicator Code,Attribute,2020M1,2020M2,\n"
        "Norway,142,Policy rate,FPOLM_PA,Value,1.5,2.5,\n"
        "Norway,142,Policy rate,FPOLM_PA,Status,,E,\n",
        {"142.FPOLM_PA": MONTHS},
    ),
    "OECD": (
        '"LOCATION","Country","SUBJECT","Subject","TIME","Time","PowerCode Code","Value","Flags"\n'
        "NOR,Norway,IRLT,Long rates,2020-01,Jan-2020,0,1.5,\n"
        "NOR,Norway,IRLT,Long rates,2020-02,Feb-2020,0,2.5,Estimated\n",
        {"NOR.IRLT": MONTHS},
    ),
    "World Bank": (
        '"Data Source","World Development Indicators",\n\n"Last Updated Date","2024-06-28",\n\n'
        "Country Name,Country Code,Indicator Name,Indicator Code,2019,2020,2021,\n"
        "Aruba,ABW,Inflation,FP.CPI,,,,\nNorway,NOR,Inflation,FP.CPI,,1.5,2.5,\n",
        {"NOR.FP.CPI": YEARS},
    ),
    "World Bank's DataBank": (
        "Series Name,Series Code,Country Name,Country Code,2020 [YR2020],2021 [YR2021]\n"
        "Inflation,FP.CPI,Norway,NOR,1.5,2.5\n,,,,,\nLast Updated: 06/28/2024,,,,,\n",
        {"FP.CPI.NOR": YEARS},
    ),
    "Bank of England": (
        'Date,"Official Bank Rate   [a] [b]   IUDBEDR"\n03 Jan 20,2.5\n02 Jan 20,1.5\n',
        {"IUDBEDR": DAYS},
    ),
    "RBA": (
        "F1 INTEREST RATES\nTitle,Cash Rate,Bills\nFrequency,Daily,Daily\nUnits,Per cent,Per cent\n"
        "\nSource,RBA,ASX\nPublication date,06-Jan-2020,06-Jan-2020\nSeries ID,FIRMMCRTD,FIRMMBAB\n"
        "02-Jan-2020,1.5,1.5\n03-Jan-2020,2.5,2.5\n",
        {"FIRMMCRTD": DAYS, "FIRMMBAB": DAYS},
    ),
    "Statistics Canada": (
        "REF_DATE,GEO,DGUID,Rates,UOM,UOM_ID,SCALAR_ID,VECTOR,COORDINATE,VALUE,STATUS,DECIMALS\n"
        "2020-01,Canada,2016A01,Bank rate,Percent,239,0,v122530,1.1,1.5,,2\n"
        "2020-02,Canada,2016A01,Bank rate,Percent,239,0,v122530,1.1,2.5,E,2\n",
        {"v122530": MONTHS},
    ),
    "Norges Bank": (
        "FREQ;Frequency;BASE_CUR;Base Currency;DECIMALS;CALCULATED;UNIT_MULT;"
        "TIME_PERIOD;OBS_VALUE\n"
        "B;Business;USD;US dollar;4;false;0;2020-01-02;1,5\n"
        "B;Business;USD;US dollar;4;false;0;2020-01-03;2,5\n",
        {"B.USD": DAYS},
    ),
    "ECB": (
        "KEY,FREQ,REF_AREA,TIME_PERIOD,OBS_VALUE,OBS_STATUS,COMPILATION,DECIMALS,TITLE\n"
        "CISS.D.U2,D,U2,2020-01-02,1.5,A,Old,4,Stress\n"
        "CISS.D.U2,D,U2,2020-01-03,2.5,E,New,4,Stress\n",
        {"CISS.D.U2": DAYS},
    ),
    "a panel": (
        "country,year,gdp,cpi\nDE,2020,1.5,1.5\nDE,2021,2.5,2.5\nFR,2020,1.5,\nFR,2021,2.5,\n",
        {"DE.gdp": YEARS, "DE.cpi": YEARS, "FR.gdp": YEARS},
    ),
    "merged headers": (
        ",Spain,,Italy\n,GDP,CPI,GDP\n2020 T1,1.5,1.5,1.5\n2020 T2,2.5,2.5,2.5\n",
        {"Spain GDP": QUARTERS, "Spain CPI": QUARTERS, "Italy GDP": QUARTERS},
    ),
    "side by side": (
        "Date,A,,Date,B\n2020-01-02,1.5,,2020-01-31,1.5\n2020-01-03,2.5,,2020-02-29,2.5\n",
        {"A": DAYS, "B": MONTHS},
    ),
    "maturities as names": (
        "Yields,in percent\nDate,2,10\n2020-01-02,1.5,1.5\n2020-01-03,2.5,2.5\n",
        {"2": DAYS, "10": DAYS},
    ),
    "a row a year": ("Year,Q1,Q2,Q3,Q4,Mean\n2020,1.5,2.5,,,2\n", {"rates": QUARTERS}),
    "names on the right": ("2020Q2,2020Q1,series\n2.5,1.5,GDP\n", {"GDP": QUARTERS}),
    "long, with units": ("geo,date,value\n-,-,-\nIT,2020,1.5\nIT,2021,2.5\n", {"IT": YEARS}),
    "no header": ("202001,1.5\n202002,2.5\n", {"rates": MONTHS}),
    "values that pass for years": (
        "Date,A\n2020-01-02,2001\n2020-01-03,2002\n",
        {"A": ("daily", "2020-01-02", [2001, 2002])},
    ),
}


def summary(series):
    return series.frequency, f"{series.first_date:%Y-%m-%d}", series.values.tolist()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_its_series(layout):
    text, expected = LAYOUTS[layout]
    found = read_bytes(text.encode(), "rates (1).csv").series
    assert {series.id: summary(series) for series in found} == expected


def test_years_quarters_and_months_in_one_column_are_three_series():
    text = (
        "Title,CPI annual rate\nCDID,D7G7\nSource dataset ID,MM23\nUnit,%\n"
        "Release date,17-01-2024\n"
        "Important notes,\n2020,1.5\n2021,2.5\n"
        "2020 Q1,1.5\n2020 Q2,2.5\n2020 JAN,1.5\n2020 FEB,2.5\n"
    )
    found = read_bytes(text.encode(), "ons.csv").series
    assert {(series.id, series.name) for series in found} == {("D7G7", "CPI annual rate")}
    assert [summary(series) for series in found] == [YEARS, QUARTERS, MONTHS]


@pytest.mark.parametrize(
    ("first", "second", "frequency", "start"),
    [
        *[
            (spelling.format(3), spelling.format(4), "quarterly", "2008-07-01")
            for spelling in ("2008Q{}", "2008-Q{}", "Q{} 2008", "{}Q08", "{}. Quartal 2008")
        ],
        *[
            (first, second, "monthly", "2008-10-01")
            for first, second in [
                ("2008M10", "2008M11"),
                ("2008Oct", "2008Nov"),
                ("OCT2008", "NOV2008"),
                ("Oct-08", "Nov-08"),
                ("10.2008", "11.2008"),
                ("Okt 2008", "Nov 2008"),
                ("octubre de 2008", "noviembre de 2008"),
                ("20081031", "20081130"),
                ('"October 31, 2008"', '"November 30, 2008"'),
            ]
        ],
        ("2008-W41", "2008-W42", "weekly", "2008-10-10"),
        ("2008-10-30T00:00:00Z", "2008-10-31 17:00", "daily", "2008-10-30"),
    ],
)
def test_spellings_of_dates(first, second, frequency, start):
    (series,) = read_bytes(f"When,A\n{first},1\n{second},2\n".encode(), "a.csv").series
    assert summary(series) == (frequency, start, [1, 2])


def test_long_titles_become_short_distinct_printable_ids():
    title = "Loans\n\u202eto households " * 9
    text = f'date,"{title}A","{title}B"\n2020,1,2\n2021,3,4\n'
    ids = {series.id for series in read_bytes(text.encode(), "a.csv").series}
    assert len(ids) == 2
    assert all(len(each) <= 100 and each.isprintable() for each in ids)
