"""Naming the series of a long or transposed table from the cells that say whose values they are.

A key that is the same for every series is still part of the id. Otherwise the id would depend on
what else was downloaded, and one country's series could replace another's.
"""

import re
from dataclasses import dataclass

import data_sources.reader.headings as headings
from data_sources.reader.labels import Label, is_code, label, renamed

_CODE_AND_NAME = re.compile(r"([A-Z\d_][A-Z\d_.]*): ?(\D.*|\d+ .*)")


@dataclass(frozen=True)
class Key:
    heading: str
    cells: list[str]  # There is one cell for each series.

    @property
    def is_coded(self) -> bool:
        return self.heading in headings.CODE or all(is_code(cell) for cell in self.cells if cell)

    def is_headed(self, words: headings.Words) -> bool:
        """A heading may have a code and a label, as in "REF_AREA:Reference area"."""
        return any(part in words for part in re.split(r"[:()\[\]]", self.heading))

    @property
    def stem(self) -> str:
        return re.sub(r" (code|id|name|label)$", "", headings.plain(self.heading))


def _unpacked(key: Key) -> list[Key]:
    """Split a key such as "M,MCBY,AT" under "freq,int_rt,geo", or "DE: Germany", into its parts."""
    names = key.heading.split(",")
    if len(names) > 1 and all(cell.count(",") == len(names) - 1 for cell in key.cells):
        parts = zip(*(cell.split(",") for cell in key.cells), strict=True)
        return [Key(f"{name} code", list(cells)) for name, cells in zip(names, parts, strict=True)]
    matches = [match for cell in key.cells if (match := _CODE_AND_NAME.fullmatch(cell))]
    if len(matches) == len(key.cells) and not all(map(is_code, key.cells)):
        codes, titles = [m[1] for m in matches], [m[2] for m in matches]
        return [Key(f"{key.heading} code", codes), Key(f"{key.heading} name", titles)]
    return [key]


def _spells_out_a_code(keys: list[Key], i: int) -> bool:
    """Say whether a key only puts another key's codes into words."""
    key = keys[i]
    if key.heading in headings.CODE:
        return False
    before = keys[i - 1]
    follows = i > 0 and before.is_coded and before.heading.isupper() and not key.heading.isupper()
    codes = [k for k in keys if k.heading in headings.CODE and k.stem == key.stem]
    return bool(codes) or (not key.is_coded and (follows or key.heading in headings.TITLE))


def _joined(keys: list[Key], separator: str) -> list[str]:
    rows = zip(*(key.cells for key in keys), strict=True)
    return [separator.join(filter(None, cells)) for cells in rows]


def _own_ids(given: list[Key], keys: list[Key], count: int) -> list[str]:
    """Find a column of ids under a heading such as "KEY:Series key" or "ISIN"."""
    places = [key for key in keys if key.is_headed(headings.PLACE)]
    for key in given:
        if key.is_headed(headings.SERIES_KEY) and all(key.cells) and len(set(key.cells)) == count:
            # An id that leaves out the country could be any country's.
            holds = (all(map(str.__contains__, key.cells, place.cells)) for place in places)
            if " " not in "".join(key.cells) and (not places or any(holds)):
                return key.cells
    return []


def name_keys(given: list[Key]) -> list[Label]:
    """Series that differ in any key get different ids, unless a column of ids says otherwise."""
    keys = [part for key in given for part in _unpacked(key)]
    count = len(set(_joined(keys, "\n")))
    words = [key for i, key in enumerate(keys) if _spells_out_a_code(keys, i)]
    dimensions = [key for key in keys if key not in words] or keys
    declared = [
        [key]
        for key in dimensions
        if key.heading in headings.SERIES_ID and all(key.cells) and " " not in "".join(key.cells)
        # A download by country and series has one series code for every country.
        if not any(other.stem == "country" and key.stem == "series" for other in keys)
    ]
    for chosen in [*declared, dimensions, keys]:
        ids = _joined(chosen, "." if all(key.is_coded for key in chosen) else ", ")
        if len(set(ids)) == count:
            break
    titles = [key for key in keys if key.heading in headings.TITLE and key not in chosen][:1]
    described = titles or [key for key in keys if key not in chosen and not key.is_coded]
    names = _joined(described, ", ") or [""] * len(ids)
    found = [label(*pair) for pair in zip(ids, names, strict=True)]
    if chosen not in declared and (own := _own_ids(given, keys, count)):
        return [renamed(*pair) for pair in zip(found, own, strict=True)]
    return found
