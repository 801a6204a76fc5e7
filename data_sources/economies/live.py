"""Where each country's series are published, role by role."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from data_sources.economies.countries import EURO_AREA, Country, countries
from data_sources.economies.roles import ROLES

_WITH_CISS = ["AT", "BE", "DE", "ES", "FI", "FR", "GB", "IE", "IT", "NL", "PT"]
_FINANCE = "OECD.SDD.STES,DSD_STES@DF_FINMARK,4.0/{}.M."
_OECD_PRICES = "/{}.M+Q.N.CPI.IX._T.N._Z"


@dataclass(frozen=True)
class Live:
    id: str
    name: str
    source: str  # a key of the providers' SOURCES
    area: str  # the source's code for the country, which takes the place of {} in a query
    # Each is a dataflow and a key. Where there are several, the longest current series is taken.
    queries: tuple[str, ...]


Origin = tuple[str, ...]  # a source, an area and the queries


def _from_the_oecd(country: Country) -> dict[str, Origin]:
    queries = {
        "shares": [f"{_FINANCE}SHARE.IX....."],
        "long_rate": [f"{_FINANCE}IRLT.PA....."],
        "short_rate": [f"{_FINANCE}IR3TIB.PA....."],
        "production": ["OECD.SDD.STES,DSD_STES@DF_INDSERV,4.3/{}.M+Q.PRVM.IX.BTE.Y._Z._Z.N"],
        "prices": [
            f"OECD.SDD.TPS,DSD_PRICES@DF_PRICES_ALL,1.0{_OECD_PRICES}",
            f"OECD.SDD.TPS,DSD_PRICES_COICOP2018@DF_PRICES_C2018_ALL,1.0{_OECD_PRICES}",
        ],
        "gdp": ["OECD.SDD.NAD,DSD_NAMAIN1@DF_QNA,1.1/Q.Y.{}.S1..B1GQ._Z...XDC.L+LR.."],
        "unemployment": [
            "OECD.SDD.TPS,DSD_LFS@DF_IALFS_UNE_M,1.0/{}.UNE_LF_M.PT_LF_SUB._Z.Y._T.Y_GE15._Z.M+Q"
        ],
    }
    # It has the share prices of some countries that are not members.
    roles = queries if country.oecd else ["shares"] if country.code in ("BG", "HR", "RO") else []
    return {role: ("oecd", country.iso3, *queries[role]) for role in roles}


def _from_europe(country: Country) -> dict[str, Origin]:
    code, whole = country.code, country.code == EURO_AREA
    ecb, geo = "U2" if whole else code, {"GR": "EL", EURO_AREA: "EA21"}.get(code, code)
    found: dict[str, Origin] = {
        "long_rate": ("ecb", ecb, f"IRS/M.{{}}.L.L40.CI.0000.{country.currency}.N.Z"),
        "production": ("eurostat", geo, "sts_inpr_m/M.PRD.B-D.SCA.I21.{}"),
        "prices": ("eurostat", "EA" if whole else geo, "prc_hicp_minr/M.I25.TOTAL.{}"),
        "gdp": ("eurostat", geo, "namq_10_gdp/Q.CLV_I15.SCA.B1GQ.{}"),
        "unemployment": ("ecb", "I10" if whole else ecb, "LFSI/M.{}.S.UNEHRT.TOTAL0.15_74.T"),
    }
    if not country.oecd:
        found["short_rate"] = ("bis", code, "WS_CBPOL/M.{}")
        if country.currency == "EUR":
            found["short_rate"] = ("ecb", "U2", "FM/M.{}.EUR.RT.MM.EURIBOR3MD_.HSTA")
    if whole:
        found["shares"] = ("ecb", ecb, "FM/M.{}.EUR.DS.EI.DJES50I.HSTA")
        found["long_rate"] = ("ecb", ecb, "YC/B.{}.EUR.4F.G_N_C.SV_C_YM.SR_10Y")
        found["safe_long_rate"] = ("ecb", ecb, "YC/B.{}.EUR.4F.G_N_A.SV_C_YM.SR_10Y")
    return found


def _origins(country: Country) -> dict[str, Origin]:
    code, whole = country.code, country.code == EURO_AREA
    bis = "XM" if whole else code
    found = _from_the_oecd(country) | (_from_europe(country) if country.in_eu else {})
    found["exchange_rate"] = ("bis", bis, "WS_EER/M.N.B.{}")
    found["credit"] = ("bis", bis, "WS_CREDIT_GAP/Q.{}.P.A.C")
    found["house_prices"] = ("bis", bis, "WS_SPP/Q.{}.N.628")
    if whole or code in _WITH_CISS:
        found["benchmark"] = ("ecb", "U2" if whole else code, "CISS/D.{}.Z0Z.4F.EC.SS_CIN.IDX")
    elif country.in_eu:
        found["benchmark"] = ("ecb", code, "CLIFS/M.{}._Z.4F.EC.CLIFS_CI.IDX")
    return found


def _series(country: Country) -> Iterator[tuple[str, Live]]:
    for role, (source, area, *queries) in _origins(country).items():
        what = f"ECB {queries[0].partition('/')[0]}" if role == "benchmark" else ROLES[role].label
        name = f"{what}, {'euro area' if country.code == EURO_AREA else country.name}"
        yield role, Live(f"{source}_{country.code}_{role}".upper(), name, source, area, (*queries,))


_UNITED_STATES = Country("US", "United States", "USA", oecd=True)


@cache
def live_series() -> dict[str, Live]:
    found = (one for country in countries().values() for _, one in _series(country))
    safe = dict(_series(_UNITED_STATES))["long_rate"]
    return {one.id: one for one in (*found, safe)}


def roles_of(country: Country) -> dict[str, str]:
    """Give the ids of a country's series by role."""
    found = dict(_series(country))
    if country.safe:
        safe = countries().get(country.safe, _UNITED_STATES)
        found["safe_long_rate"] = dict(_series(safe))["long_rate"]
    return {role: found[role].id for role in ROLES if role in found}
