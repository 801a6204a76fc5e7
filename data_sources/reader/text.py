"""Turn a file's bytes into text."""

import codecs
import re

from charset_normalizer import from_bytes

from data_sources.errors import DataError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp850", "cp932", "cp949", "gb18030", "big5"]


def _code_page(content: bytes) -> str:
    """Guess the encoding. Dates and numbers are ASCII, so a bad guess can only misspell a name."""
    lines = [line for line in content[:500_000].splitlines()[:-1] if not line.isascii()]
    sample = b"\n".join(lines[:200])
    # A few accents are too little to detect from, and are most often Western European.
    if not re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", sample):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "latin-1"


def _unicode_form(content: bytes) -> str | None:
    start = content[:400]
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if marked is None and start.count(0) > len(start) // 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return marked


def _attempt(content: bytes, encoding: str) -> str | None:
    try:
        text = content.decode(encoding)
    except (LookupError, ValueError):
        return None
    return None if "\0" in text else text


def decode(content: bytes, encoding: str = "", notes: list[str] | None = None) -> str:
    """Decode a file, detecting its encoding unless one is given. Any guess is added to `notes`."""
    notes = [] if notes is None else notes
    if encoding:
        if (text := _attempt(content, encoding)) is None:
            raise DataError(
                f"it is not text in an encoding called {encoding[:40]!r}. Set encoding to one such "
                "as utf-8 or cp1250, or leave it empty (--encoding).",
                "encoding",
            )
        return text
    form = _unicode_form(content)
    if (text := _attempt(content, form or "utf-8")) is not None:
        return text
    repaired = content.decode(errors="replace")
    damaged = repaired.count("\ufffd")
    accented = len(repaired) - len(repaired.encode("ascii", "ignore")) - damaged
    if not form and accented > 2 * damaged and "\0" not in repaired:
        notes.append("The text is read as UTF-8, with \ufffd in place of bytes that are not.")
        return repaired
    for guess in [] if form else [_code_page(content), "latin-1"]:
        if (text := _attempt(content, guess)) is not None:
            notes.append(f"The text is read as {guess}. If names look wrong, set the encoding.")
            return text
    raise DataError("it is not a text file. Save it as CSV in UTF-8.")
