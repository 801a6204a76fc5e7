"""What is asked of FRED itself, with the frequency that each reply must have."""

from data_sources.frequency import Frequency


def _ids(**by_frequency: str) -> dict[str, Frequency]:
    return {one: Frequency(name) for name, ids in by_frequency.items() for one in ids.split()}


# FRED-MD and FRED-QD lack these series of the catalogue, or have them at a coarser frequency.
CATALOGUE_IDS = _ids(
    daily="""BAA10Y BAMLC0A0CM BAMLH0A0HYM2 DAAA DBAA DCOILWTICO DCPF3M DCPN3M DED3 DFF DGS10 DGS2
        DGS3MO DSWP10 DTB3 DTWEXBGS SOFR SP500 TEDRATE VIXCLS""",
    weekly="COMPOUT MORTGAGE30US TOTBKCR TOTLL",
    monthly="""BAA10YM CIVPART CONSUMER CPF3M CPILFESL CPN3M CSUSHPINSA GS2 LOANINV LOANS MED3 MORTG
        MPRIME MSLB20 TOTALSL UMCSENT USPRIV""",
    quarterly="BCNSDODNS CMDEBT DRBLACBS DRCCLACBS DRTSCILM GDPDEF TERMCBAUTO48NS",
)
# A refresh takes these from FRED-MD and FRED-QD, whose vintages are exact only to the month.
REVISED_MACRO_IDS = _ids(
    monthly="CPIAUCSL DPCERA3M086SBEA FEDFUNDS GS10 INDPRO M2SL PAYEMS PCEPI TB3MS UNRATE",
    quarterly="GDPC1 GDPCTPI PCECC96",
)
# FRED serves only their last few years, which as a vintage would hide a longer history.
WINDOWED_PREFIXES = ("BAML", "SP500")
# FRED has these too, but a refresh takes them from their publisher.
FROM_PUBLISHER = ("NFCI", "ANFCI")
