"""Text that every format can hold, and the words that they share."""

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
    """For the content or an attribute of an HTML or XML element."""
    return html.escape(clean(text))


def from_plotly(text: object) -> str:
    """Tags go before entities are read, so that a user's own "<b>" survives as text."""
    return clean(html.unescape(_TAG.sub("", _LINE_BREAK.sub("\n", str(text)))))
