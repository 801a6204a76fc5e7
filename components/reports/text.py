"""Clean text so that every format can hold it."""

import html
import re

COMMENT_HEADING = "Analyst’s comment"

_BREAKS = re.compile("\r\n|[\r\v\f\x85\u2028\u2029]")
# XML has no way to write these, and one of them would make Office refuse the whole file.
_UNWRITABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_TAG = re.compile(r"</?(?:b|i|em|span|sub|sup)(?:\s[^<>]*)?>", re.IGNORECASE)
_LINE_BREAK = re.compile(r"<br\s*/?>", re.IGNORECASE)


def clean(text: str) -> str:
    return _UNWRITABLE.sub("\ufffd", _BREAKS.sub("\n", text)).replace("\t", " ")


def markup(text: str) -> str:
    """Escape text for the content or an attribute of an HTML or XML element."""
    return html.escape(clean(text))


def from_plotly(text: object) -> str:
    """Return plain text. Tags are removed before unescaping, so a user's own "<b>" survives."""
    return clean(html.unescape(_TAG.sub("", _LINE_BREAK.sub("\n", str(text)))))
