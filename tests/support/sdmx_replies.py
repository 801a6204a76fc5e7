"""What the ECB, Eurostat, the OECD and the BIS answer for countries: invented series in SDMX-ML."""

from functools import cache

import pandas as pd

from tests.support.economy import invented

# Each dataflow's dimensions in the order of its key, and the role that its series plays.
FLOWS = {
    "CLIFS": ("FREQ REF_AREA A B C D E", "benchmark"),
    "CISS": ("FREQ REF_AREA A B C D E", "benchmark"),
    "IRS": ("FREQ REF_AREA A B C D CURRENCY_TRANS E F", "long_rate"),
    "YC": ("FREQ REF_AREA A B ISSUER C D", "long_rate"),
    "FM": ("FREQ REF_AREA A B C MEASURE D", "short_rate"),
    "LFSI": ("FREQ REF_AREA A B C D E", "unemployment"),
    "sts_inpr_m": ("freq indic_bt nace_r2 s_adj unit geo", "production"),
    "prc_hicp_minr": ("freq unit coicop18 geo", "prices"),
    "namq_10_gdp": ("freq unit s_adj na_item geo", "gdp"),
    "DF_FINMARK": ("REF_AREA FREQ MEASURE A B C D E F", "long_rate"),
    "DF_INDSERV": ("REF_AREA FREQ A B C D E F G", "production"),
    "DF_PRICES_ALL": ("REF_AREA FREQ A B C D E F", "prices"),
    "DF_PRICES_C2018_ALL": ("REF_AREA FREQ A B C D E F", "prices"),
    "DF_QNA": ("FREQ A REF_AREA B C D E F G H I J K", "gdp"),
    "DF_IALFS_UNE_M": ("REF_AREA A B C D E F G FREQ", "unemployment"),
    "WS_EER": ("FREQ A B REF_AREA", "exchange_rate"),
    "WS_CBPOL": ("FREQ REF_AREA", "short_rate"),
    "WS_CREDIT_GAP": ("FREQ BORROWERS_CTY A B C", "credit"),
    "WS_SPP": ("FREQ REF_AREA A B", "house_prices"),
}
_BY_CODE = {
    "SHARE": "shares",
    "DJES50I": "shares",
    "IR3TIB": "short_rate",
    "G_N_A": "safe_long_rate",
}
ONLY_QUARTERLY = ("AUS", "NZL")  # Their macro data are.
MOVED = ("JPN",)  # Its prices froze in the older dataflow in 2021, and go on in the newer.
UNKNOWN = ("CR",)  # The BIS has nothing for it.
_BASE = "http://www.sdmx.org/resources/sdmxml/schemas/v2_1"
_NAMES = (
    f'xmlns:m="{_BASE}/message" xmlns:c="{_BASE}/common" xmlns:g="{_BASE}/data/generic" '
    f'xmlns:f="{_BASE}/message/footer" xmlns:ss="{_BASE}/data/structurespecific"'
)
_HEADER = (
    "<m:Header><m:ID>1</m:ID><m:Test>false</m:Test><m:Prepared>2026-01-01T00:00:00</m:Prepared>"
    '<m:Sender id="TEST"/><m:Structure structureID="S" dimensionAtObservation="TIME_PERIOD">'
    '<c:Structure><Ref agencyID="TEST" id="S" version="1.0"/></c:Structure></m:Structure>'
    "</m:Header>"
)
TICKET = (
    f'<?xml version="1.0"?><m:GenericData {_NAMES}>{_HEADER}<f:Footer><f:Message code="413" '
    'severity="Information"><c:Text>Due to the large query the response will be written to a file '
    "which will be located under URL</c:Text><c:Text>http://127.0.0.1:9/async/1</c:Text>"
    "</f:Message></f:Footer></m:GenericData>"
).encode()


@cache
def table_of(area):
    return invented(area, end=f"{pd.Timestamp.today() - pd.DateOffset(months=2):%Y-%m}")


def _rows(flow, area, frequency, role):
    values = table_of(area)[role]
    if flow == "DF_PRICES_ALL" and area in MOVED:
        values = values[:"2021"]
    if frequency == "Q":
        values = values.resample("QS").mean()[:-1].round(4)
        return [(f"{day.year}-Q{day.quarter}", value) for day, value in values.items()]
    if frequency in "DB":
        values = values.reindex(pd.bdate_range("2004-09", "today"), method="ffill")
    form = "%Y-%m" if frequency == "M" else "%Y-%m-%d"
    return list(zip(values.index.strftime(form), values, strict=True))


def _generic(key, rows):
    named = "".join(f'<g:Value id="{name}" value="{value}"/>' for name, value in key.items())
    observed = "".join(
        f'<g:Obs><g:ObsDimension value="{at}"/><g:ObsValue value="{value}"/></g:Obs>'
        for at, value in rows
    )
    return f"<g:Series><g:SeriesKey>{named}</g:SeriesKey>{observed}</g:Series>"


def _specific(key, rows):
    named = " ".join(f'{name}="{value}"' for name, value in key.items())
    observed = "".join(f'<Obs TIME_PERIOD="{at}" OBS_VALUE="{value}"/>' for at, value in rows)
    return f"<Series {named}>{observed}</Series>"


def reply(service, flow, key, query, most_areas):
    """Give the status and the content. Eurostat sends a ticket for more than `most_areas`."""
    flow = flow.partition("@")[2].partition(",")[0] or flow
    names, role = FLOWS[flow]
    if len(codes := key.split(".")) != len(names := names.split()):
        return 422, b"Not enough key values in query"
    asked = {name: code or "_Z" for name, code in zip(names, codes, strict=True)}
    place = next(name for name in ("REF_AREA", "geo", "BORROWERS_CTY") if name in asked)
    often, areas = "FREQ" if "FREQ" in asked else "freq", asked[place].split("+")
    if len(areas) > most_areas:
        return (200, TICKET) if service == "eurostat" else (413, b"Too large")
    role = next((_BY_CODE[code] for code in codes if code in _BY_CODE), role)
    write, found = _specific if service == "bis" else _generic, []
    for area in areas:
        absent = area in UNKNOWN or (flow == "DF_PRICES_C2018_ALL" and area not in MOVED)
        frequencies = asked[often].split("+")
        for frequency in frequencies[-1:] if area in ONLY_QUARTERLY else frequencies:
            rows = _rows(flow, area, frequency, role)[-int(query.get("lastNObservations", 0)) :]
            if flow == "IRS":  # The newest row has no value yet.
                rows = [*rows, (str(pd.Period(rows[-1][0]) + 1), "NaN")]
            found += [] if absent else [write(asked | {place: area, often: frequency}, rows[::-1])]
    if not found:
        return 404, b"NoRecordsFound"
    root, reference = ("StructureSpecificData", "ss:") if service == "bis" else ("GenericData", "")
    body = f'{_HEADER}<m:DataSet {reference}structureRef="S">{"".join(found)}</m:DataSet>'
    return 200, f'<?xml version="1.0"?><m:{root} {_NAMES}>{body}</m:{root}>'.encode()
