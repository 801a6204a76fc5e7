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
SERIES_KEY = SERIES_ID | Words(
    r"(time ?)?series ?(id|code|key|identifier)|ts (id|key|code)|identifier|isin|cusip|ric"
    r"|ticker (symbol|code)|(instrument|security) (id|code)"
)
CODE = Words(r"(.* )?(id|code)|tenor|maturity|horizon")
DIMENSION = Words(r"(country|geo|ref area|location|region|indicator|variable|series|ticker)( .*)?")
PLACE = Words(
    r"(country|countries|geo|(ref|reference) area|area|location|region|economy|land|pays"
    r"|paese|pais)( (name|code))?"
)
INSTRUMENT = SERIES_KEY | Words(
    r"(instrument|security|stock|indicator|variable|series)( name)?|name"
)
OWNER = PLACE | Words(
    r"(ticker|symbol|isin|ric|instrument|security|stock|company|bank|issuer|fund)( (name|code))?"
)
_QUOTE = (
    "open(ing)?|high|low|clos(e|ing)|last|prices?|values?|volume|bid|ask|offer|settle(ment)?|vwap"
    "|turnover|nav|(schluss|eroffnungs)?kurs|schluss|eroffnung|hoch|tief|zuletzt|erster|umsatz"
    "|volumen|preis|wert|cours|cloture|ouverture|dernier|prix|valeur|cierre|apertura|ultimo|precio"
    "|valore?|chiusura|prezzo|koers|slot"
)
_MEASURE = (
    "rates?|yields?|index|level|spread|returns?|change|chg|vol|amount|total|average|avg|mid|data"
    "|obs|observations?|dividends?|splits?|trades|interest|balance|growth|zins(satz)?|rendite|taux"
    "|indice|tasa|tasso"
)
_DETAIL = "adj|adjusted|px|prev|previous|net|daily|day|stock|share|traded|in|%|pct|usd|eur|gbp"


def _made_of(words: str) -> Words:
    return Words(f"(({_DETAIL}) )*({words})( ({_DETAIL}|{_QUOTE}|{_MEASURE}))*")


# These headings say what is measured, and not of what.
QUOTE, MEASURE = _made_of(_QUOTE), _made_of(_MEASURE)
MAIN_MEASURE = Words(
    r"(px )?(price|close|closing price|last( price)?|rate|yield|level|index|amount|data|obs)"
    r"|observation|(index|data) value|(schluss)?kurs|preis|cours|prix|precio|prezzo"
)
COMMON = Words(
    rf"{_QUOTE}|{_MEASURE}|daily|weekly|monthly|quarterly|annual|nominal|real|n?sa|seasonally"
    r"|adjusted|table|series|statistics|report|draft|final|preliminary|revised|actual|historical"
    r"|output|production|inflation|(un)?employment|gross|consumer"
)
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
