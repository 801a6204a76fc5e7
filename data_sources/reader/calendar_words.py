"""The names of months and quarters in the main European languages, without accents."""

import re

from data_sources.reader.headings import plain

_MONTH_NAMES = (
    "january januar janner janvier gennaio enero janeiro januari styczen stycznia",
    "february februar fevrier febbraio febrero fevereiro februari luty lutego",
    "march marz maerz mrz mars marzo marco maart mrt marts marzec marca",
    "april avril aprile abril kwiecien kwietnia",
    "may mai maggio mayo maio mei maj maja",
    "june juni juin giugno junio junho czerwiec czerwca",
    "july juli juillet luglio julio julho lipiec lipca",
    "august aout agosto augustus augusti sierpien sierpnia",
    "september septembre settembre septiembre setembro wrzesien wrzesnia",
    "october oktober octobre ottobre octubre outubro pazdziernik pazdziernika",
    "november novembre noviembre novembro listopad listopada",
    "december dezember decembre dicembre diciembre dezembro desember grudzien grudnia",
)
_ABBREVIATIONS = {
    (name[:length], month)
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
# French "jui" could be June or July.
MONTHS = {word: month for word, month in _ABBREVIATIONS if word != "jui"}
ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
QUARTER_WORD = r"q|t|k|kv|qtr|trim|vj|quarter|quartal|trimestre|kwartaal|kvartal"


def part_of_year(text: str) -> str:
    """Return 'M10' or 'Q3' for a cell that names a month or quarter but no year, or else ''."""
    words = plain(text)
    if words in MONTHS:
        return f"M{MONTHS[words]}"
    if words in ROMAN:
        return f"Q{ROMAN[words]}"
    if match := re.fullmatch(rf"(?:{QUARTER_WORD}) ?0?([1-4])|([1-4]) ?(?:{QUARTER_WORD})", words):
        return f"Q{match[1] or match[2]}"
    return words.upper() if re.fullmatch(r"m(0?[1-9]|1[0-2])", words) else ""
