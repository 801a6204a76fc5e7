"""Make ids and names that are safe to show."""

import hashlib
import re
from typing import NamedTuple

_LONGEST_ID = 100
# This matches "Title (A.B.C)", and "Title [a]  CODE" with a footnote or wide gap before the code.
_TITLED_CODE = re.compile(
    r"(.+?)\s*\(([A-Z]\w*(?:\.\w+){2,})\)|(.+?(?:\]|\s))\s+([A-Z][A-Z\d]{5,})", re.DOTALL
)


class Label(NamedTuple):
    id: str
    name: str = ""
    former_id: str = ""  # These two are as in `Series`.
    spare_id: str = ""


def one_line(text: str) -> str:
    return " ".join("".join(c for c in text if c.isprintable() or c.isspace()).split())


def label(series_id: str, name: str = "") -> Label:
    if len(series_id) < 1000 and (match := _TITLED_CODE.fullmatch(series_id)):
        series_id, name = match[2] or match[4], match[1] or match[3]
    series_id, name = one_line(series_id) or "unnamed", one_line(name)
    if len(series_id) > _LONGEST_ID:
        # The hash keeps apart titles that differ only near the end.
        digest = hashlib.sha256(series_id.encode()).hexdigest()[:8]
        series_id, name = f"{series_id[: _LONGEST_ID - 9]}~{digest}", name or series_id
    return Label(series_id, "" if name == series_id else name[:500])


def renamed(named: Label, series_id: str) -> Label:
    """Give a label a better id, and remember the first, which presets and scripts may name."""
    better, first = label(series_id), named.former_id or named.id
    return Label(better.id, named.name or better.name, "" if better.id == first else first)


def is_code(text: str) -> bool:
    """Say whether text is capitals and digits without a space, as publishers' codes are."""
    return bool(re.fullmatch(r"[A-Z\d_][A-Z\d_.@$/:,+-]*", text))
