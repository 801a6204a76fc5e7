"""Variables as users write them: a name, alone or inside transformations.

An id may hold commas, brackets and quotes, so the text is read against the names that exist.
"""

import difflib
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from data_sources.errors import DataError

# A variable's key may wrap one of these around a name. Each has its description and its unit.
TRANSFORMATIONS = {
    "level": ("as it is", ""),
    "log": ("in logs", ""),
    "change": ("change", ""),
    "growth": ("growth", "percent"),
    "annual_growth": ("annual growth", "percent on a year earlier"),
}
SEASONAL, CHOW_LIN = "seasonally_adjusted", "chow_lin"
_KINDS = (*TRANSFORMATIONS, SEASONAL, CHOW_LIN)
_OPENING = re.compile(rf"\s*({'|'.join(_KINDS)})\s*\(")
_CLOSING, _COMMA, _END = re.compile(r"\s*\)"), re.compile(r"\s*,"), re.compile(r"[,)]|\Z")
_PLAIN_NAME = re.compile(r"""\s*("[^"]*"|(?:[^,()]|\([^()]*\))*)""")
_DEEPEST, _MOST_ARGUMENTS, _MOST_LISTED = 8, 9, 2500
_LONGEST_NAME, _LONGEST_VARIABLE, _LONGEST_QUOTED = 400, 2000, 120


@dataclass(frozen=True)
class Expression:
    text: str  # as it was written, or a name without its quotes
    kind: str = ""  # of transformation; a name has none
    arguments: tuple["Expression", ...] = ()
    quoted: bool = False


def quote(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _unquoted(text: str) -> str | None:
    mark = text[:1]
    if len(text) > 2 and mark in "\"'" and text.endswith(mark):
        return text[1:-1].replace(2 * mark, mark)
    return None


class _Reader:
    """Each method gives every reading from a place in the text, by the place where it ends."""

    def __init__(self, text: str, known: Collection[str]) -> None:
        self.text, self.known = text, known
        self.found: dict[tuple[int, int], dict[int, Expression]] = {}

    def _names(self, start: int) -> Iterator[tuple[int, Expression]]:
        ahead = self.text[start : start + _LONGEST_NAME]
        for end in _END.finditer(ahead):
            if (name := ahead[: end.start()].strip()) in self.known:
                yield start + end.start(), Expression(name)
            elif (inner := _unquoted(name)) and inner in self.known:
                yield start + end.start(), Expression(inner, quoted=True)

    def variables(self, start: int, depth: int) -> dict[int, Expression]:
        if (start, depth) not in self.found:
            found = self.found[start, depth] = dict(self._names(start))
            if depth < _DEEPEST and (opening := _OPENING.match(self.text, start)):
                most = _MOST_ARGUMENTS if opening[1] == CHOW_LIN else 1
                for end, arguments in self.lists(opening.end(), depth + 1, most).items():
                    if closing := _CLOSING.match(self.text, end):
                        text = self.text[start : closing.end()].strip()
                        found.setdefault(closing.end(), Expression(text, opening[1], arguments))
        return self.found[start, depth]

    def lists(self, start: int, depth: int, most: int) -> dict[int, tuple[Expression, ...]]:
        """Of two readings the one with more names wins, as quotes can ask for the other."""
        found: dict[int, tuple[Expression, ...]] = {}
        waiting: dict[int, tuple[Expression, ...]] = {start: ()}
        while waiting:
            before = waiting.pop(place := min(waiting))
            for end, variable in self.variables(place, depth).items():
                if len(found.get(end, ())) <= len(before) < most:
                    found[end] = (*before, variable)
                    if comma := _COMMA.match(self.text, end):
                        waiting[comma.end()] = found[end]
        return found


def split_variables(text: str, known: Collection[str]) -> list[str] | None:
    """Split a list at the commas between its variables, or give None if one does not exist."""
    for inner in dict.fromkeys([text.strip(), text.strip("[] "), text.strip("[] '\"")]):
        if found := _Reader(inner, known).lists(0, 0, _MOST_LISTED).get(len(inner)):
            return [one.text for one in found]
    return None


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_QUOTED else f"{text[:_LONGEST_QUOTED]}…"


def _unknown(name: str, known: Collection[str]) -> DataError:
    name = _shortened(_unquoted(name) or name)
    names = {one.lower(): one for one in known}
    close = difflib.get_close_matches(name.lower(), names, n=1, cutoff=0.75)
    close += [one for one in names if one.startswith(f"{name.lower()},")]
    hint = f"Did you mean '{names[close[0]]}'?" if close else "Import it, or choose another."
    if not close and re.match(r"\w+\(", name):
        hint = f"The transformations are {', '.join(_KINDS)}."
    return DataError(
        f"'{name}' is neither a catalogue indicator nor a stored series. {hint} "
        "`stressboard data list` shows what is stored."
    )


def parse_variable(text: str, known: Collection[str]) -> Expression:
    reader = _Reader(text := text.strip(), known)
    if len(text) <= _LONGEST_VARIABLE:
        if found := reader.variables(0, 0).get(len(text)):
            return found
        if not _OPENING.match(text):
            raise _unknown(text, known)
        start, depth = max(reader.found)
        if not (reader.found[start, depth] or _OPENING.match(text, start)):
            plain = _PLAIN_NAME.match(text, start)
            if plain and (name := plain[1].strip()):
                raise _unknown(name, known)
    raise DataError(
        f"'{_shortened(text)}' cannot be read. Write a name that exists inside each pair of "
        f"brackets, as in growth(IP), with at most {_DEEPEST} pairs inside each other. Only "
        f"chow_lin takes several names, and at most {_MOST_ARGUMENTS}."
    )
