"""The words that publishers use in headings. Each pattern matches a whole heading made `plain`."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Reduce text to lower-case words without accents or punctuation."""
    letters = (c for c in unicodedata.normalize("NFKD", text[:120]) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+|%", "".join(letters).casefold()))


class Words:
    def __init__(self, pattern: str) -> None:
        self._pattern = re.compile(pattern)

    def __contains__(self, heading: object) -> bool:
        return isinstance(heading, str) and bool(self._pattern.fullmatch(plain(heading)))

    def __or__(self, other: "Words") -> "Words":
        return Words(f"{self._pattern.pattern}|{other._pattern.pattern}")


_YEAR = "year|yr|jahr|annee|anno|ano|jaar|ar|rok|vuosi"
_MONTH = "month|mon|monat|mois|mese|mes|maand|manad|maned|miesiac"
_QUARTER = "quarter|qtr|quartal|trimestre|kwartaal|kvartal|kwartal"
_DAY = "day|tag|jour|giorno|dia|dag"
YEAR, MONTH, QUARTER, DAY = map(Words, (_YEAR, _MONTH, _QUARTER, _DAY))
DATE = Words(
    r"((obs|observation|ref|reference|effective) )?(dates?|period)|sasdate|time( period)?( .*code)?"
    r"|time period time period.*|datum|dato|fecha|data|periode|periodo|zeit(raum)?|tid|week"
    rf"|{_YEAR}|{_MONTH}|{_QUARTER}|{_DAY}"
)
VALUE = Words(r"(obs |observation )?value|obs value .*|wert|valeur|valore?|waarde|verdi")
SDMX_VALUE = Words(r"obs value.*")
SERIES_ID = Words(
    r"(time ?)?series( (id|code|key))?|key|id|code|cdid|vector|ticker|mnemonic|symbol|idbank"
)
CODE = Words(r"(.* )?(id|code)|tenor|maturity|horizon")
DIMENSION = Words(r"(country|geo|ref area|location|region|indicator|variable|series|ticker)( .*)?")
TITLE = Words(r"(series )?(title|titel|titre|description|desc|name|label)( compl)?")
FLAG = Words(r"(.* )?(status|flags?)")
STATUS = Words(
    r"(.* )?(status|flags?|footnotes?)( .*)?|(obs )?(conf|pre break|com)( .*)?|.*confidentiality"
    r"|(important )?notes?|remarks?|comments?|kommentar|bemerkung(en)?|weekday|day of week"
)
MULTIPLIER = Words(r"unit mult.*|multiplier|scalar factor|scale|mag|powercode.*")
# These describe a series or a download, and neither tell series apart nor date their values.
METADATA = Words(
    r"(.* )?(updated?|release|publication|published|retrieved|downloaded|exported|created)( .*)?"
    r"|(.* )?(realtime|start|end)( (date|period|start|end))?|base (year|per|period)|stand vom"
    r"|decimals.*|dezimalstellen|unit mult.*|multiplier|scalar .*|scale|mag|powercode.*|calculated"
    r"|time format.*|collection.*|dataflow|dataset|structure( id| name)?|action|terminated"
    r"|l?source.*|quelle|transform|factors|t1|tn|dtlm|grp(desc)?|agg|frq"
)
UNIT = Words(
    r"(period |pre)?units?|einheit|unite|dimension|frequency|currency|(in )?(per ?cent|%).*"
    r"|(in )?(bps?|basis points|index|index \d.*|(mio|mrd|mn|bn|(milli|billi)ons?|thousands?)\b.*)"
)
SUMMARY = Words(r"(grand )?total|sum(me)?|average|mean|median|min(imum)?|max(imum)?|count")
