"""Complete an id that says what is measured, but not of which instrument or country."""

import re
from typing import NamedTuple

import data_sources.reader.headings as headings
from data_sources.reader.body import Table
from data_sources.reader.calendar_words import part_of_year
from data_sources.reader.grid import TOP, Grid
from data_sources.reader.labels import Label, is_code, label, renamed
from data_sources.reader.places import is_place, is_us, places_in


class Owner(NamedTuple):
    name: str = ""
    certain: bool = False  # It is a known place, or the file calls it a country, a bank or so.


def is_generic(heading: str) -> bool:
    """Say whether a heading would fit any instrument. In capitals, `RATE` is someone's code."""
    if heading in headings.QUOTE:
        return True
    return heading in headings.MEASURE and not is_code(heading)


def is_name(text: str) -> bool:
    """Say whether text may be a proper name, and not a description, a unit or a date."""
    words = text.split()
    common = any(
        word in headings.COMMON | headings.UNIT or (len(word) > 2 and part_of_year(word))
        for word in words[:4]
    )
    capitalised = all(word[0].isupper() for word in words) and not re.search(r"\d{4}", text)
    return 0 < len(words) <= 3 and capitalised and not common


def is_publishers_code(series_id: str) -> bool:
    """Such a code says whose series it is."""
    return is_code(series_id) and len(series_id) > 5 and bool(re.search(r"[\d.@]", series_id))


def needs(series_id: str, owner: str) -> bool:
    """Say whether an owner adds to an id. A bare code is the US's, as in the catalogue."""
    if f" {headings.plain(owner)} " in f" {headings.plain(series_id)} ":
        return False
    if is_code(series_id) and is_us(owner) and not is_generic(series_id):
        return False
    return bool(owner) and not is_publishers_code(series_id)


def _owner_in(cells: list[str]) -> Owner:
    heading, value = [*cells, ""][:2] if len(cells) > 1 else cells[0].partition(":")[::2]
    if value.strip() and heading in headings.OWNER:
        return Owner(value.strip(), certain=True)
    if heading in headings.METADATA | headings.UNIT | headings.STATUS | headings.DATE:
        return Owner()
    if len(cells) > 1 and heading not in headings.TITLE:
        return Owner()
    if place := places_in(cells[-1]):
        return Owner(place, certain=True)
    return Owner(heading if len(cells) == 1 and not value and is_name(heading) else "")


def owner_above(sheet: Grid, table: Table) -> Owner:
    """Find whose table it is in the titles above it, which a turned table does not keep."""
    body = table.body
    first = body.column_numbers[table.date_column] if body.transposed else body.row_numbers[0]
    headed = body.transposed or any(text in headings.DATE for text in table.labels())
    found = []
    for i in range(min(int((sheet.row_numbers < first).sum()), TOP)):
        cells = [text for text in sheet.texts(i) if text]
        # A name that stands above the values belongs to their columns.
        if 0 < len(cells) <= 2 and (sheet.cells[i, 0] != "" or (headed and len(cells) == 1)):
            found.append(_owner_in(cells))
    certain = dict.fromkeys(one.name for one in found if one.certain)
    if certain:
        return Owner(" ".join(certain), certain=True)
    return next((one for one in found[:3] if one.name), Owner())


def with_owner(named: Label, owner: Owner) -> Label:
    """Put a certain owner into the id, and a possible one into the spare id."""
    if not needs(named.id, owner.name) or (is_place(owner.name) and places_in(named.id)):
        return named
    full = f"{owner.name} {named.id}"
    return renamed(named, full) if owner.certain else named._replace(spare_id=label(full).id)


def with_spare_file(named: Label, file: str) -> Label:
    """Where an id names a country, only the file's name may say what is measured."""
    return named._replace(spare_id=label(f"{file}.{named.id}").id)


def with_file(labels: list[Label], file: str) -> list[Label]:
    """Start generic headings with the file's name, and in a table of quotes its other words too."""
    generic = [is_generic(one.id) and one.id != file for one in labels]
    quotes = sum(one.id in headings.QUOTE for one in labels) > 2 and 2 * sum(generic) >= len(labels)
    return [
        renamed(one, f"{file}.{one.id}") if vague or (quotes and not is_code(one.id)) else one
        for one, vague in zip(labels, generic, strict=True)
    ]
