"""Join the words that stand above each other in a header: wrapped headings, groups and owners."""

import data_sources.reader.headings as headings
from data_sources.reader.grid import merged
from data_sources.reader.labels import is_code
from data_sources.reader.owners import is_generic, is_name, needs
from data_sources.reader.places import is_place, places_in

Rows = dict[int, list[str]]  # These are the cells above the values, by header row.


def are_distinct(cells: list[str]) -> bool:
    return all(cells) and len(set(cells)) == len(cells)


def joined(upper: list[str], lower: list[str]) -> list[str]:
    return [f"{above} {below}".strip() for above, below in zip(upper, lower, strict=True)]


def declares_ids(labels: list[str]) -> bool:
    """A row of ids is taken at its word, unless a row of countries shows that they recur."""
    coded = any(text in headings.SERIES_ID for text in labels)
    return coded and not any(text in headings.PLACE for text in labels)


def _heads_groups(cells: list[str], below: list[str], depth: int) -> bool:
    """Say whether a row's words span the empty cells after them, or belong to one column each."""
    if any(map(is_place, cells)) or all(map(is_code, below)):
        return True
    if not are_distinct(joined(cells, below)):
        return True
    # Groups start alike, and a lone word over the first heading is a title.
    starts = [under for cell, under in zip(cells, below, strict=True) if cell]
    lone = bool(cells[0]) and (depth == 1 or is_name(cells[0]))
    return len(set(starts)) == 1 and (len(starts) > 1 or lone)


def _spread(rows: Rows, labels: list[str], order: list[int]) -> Rows:
    """Give the rows, lowest first, with each group's heading above all of its columns."""
    found, below = {order[0]: rows[order[0]]}, rows[order[0]]
    for depth, i in enumerate(order[1:], start=1):
        spans = labels[i] in headings.OWNER or _heads_groups(rows[i], below, depth)
        found[i] = merged(rows[i]) if spans else rows[i]
        below = joined(found[i], below)
    return found


def _owner(cell: str, row_label: str, heading: str) -> str:
    """Give what a cell adds to the heading of its column, which is nothing if it only describes."""
    if row_label in headings.OWNER or is_place(cell):
        return cell
    if row_label and row_label not in headings.TITLE:
        return ""
    if not row_label and is_generic(heading) and len(cell.split()) <= 4:
        return "" if is_generic(cell) and heading in headings.QUOTE else cell
    if is_code(heading) and len(heading) > 3:
        return ""
    return cell if not row_label and is_name(cell) else places_in(cell)


def full_names(rows: Rows, labels: list[str], used: list[int]) -> list[str]:
    """Join the rows that tell the columns apart, `used`, with any that say whose they are.

    Such a row counts even where the names differ without it. Otherwise an id would depend on what
    else was downloaded, and one country's series could replace another's.
    """
    others = [i for i in sorted(rows, reverse=True) if i not in used]
    spread = _spread(rows, labels, used + others)
    names = [""] * len(rows[used[0]])
    for i in used:
        names = joined(spread[i], names)
    heads = rows[used[0]]
    for i in others:
        owners = [
            _owner(cell, labels[i], head) for cell, head in zip(spread[i], heads, strict=True)
        ]
        added = [one if needs(name, one) else "" for one, name in zip(owners, names, strict=True)]
        names = joined(added, names)
    return names
