"""Continue a figure that is too tall for a page or a slide as several figures."""

import math
from collections.abc import Sequence
from typing import Any, TypeVar

Figure = dict[str, Any]
T = TypeVar("T")


def without_hidden(figure: Figure) -> Figure:
    def shown(items: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
        return [item for item in items if item.get("visible", True) is True]

    layout = figure["layout"]
    kept = {key: shown(layout.get(key, ())) for key in ("shapes", "annotations")}
    return {"data": shown(figure["data"]), "layout": layout | kept}


def axis_key(reference: str) -> str:
    """Turn a reference such as "y2" or "y2 domain" into the layout's key, "yaxis2"."""
    return f"{reference[0]}axis{reference.split()[0][1:]}"


def row_window(axis: dict[str, Any]) -> range:
    """Return the rows in view if the axis lists names from the top down, and otherwise no rows."""
    if "ticktext" not in axis or not axis.get("range") or axis["range"][0] < axis["range"][1]:
        return range(0)
    bottom, top = axis["range"]
    return range(max(0, math.ceil(top)), min(int(max(axis["tickvals"])), math.floor(bottom)) + 1)


def _plot_height(layout: dict[str, Any]) -> float:
    margin = layout.get("margin", {})
    return float(layout.get("height", 450) - margin.get("t", 30) - margin.get("b", 30))


def _evenly(items: Sequence[T], most: int) -> list[Sequence[T]]:
    size = math.ceil(len(items) / math.ceil(len(items) / max(1, most)))
    return [items[start : start + size] for start in range(0, len(items), size)]


def _resized(layout: dict[str, Any], share: float) -> dict[str, Any]:
    """Shrink the plot to a share of its height, keeping the margins and the legend's distance."""
    legend = layout.get("legend", {})
    return layout | {
        "height": round(layout.get("height", 450) - _plot_height(layout) * (1 - share)),
        "legend": legend | {"y": 1 + (legend.get("y", 1) - 1) / share},
    }


def _y_axes(layout: dict[str, Any]) -> dict[str, dict[str, Any]]:
    return {key: {"domain": [0, 1]} | axis for key, axis in layout.items() if key[:5] == "yaxis"}


def _some_panels(figure: Figure, tops: Sequence[float]) -> Figure:
    """Keep the panels whose tops are at these heights, and stretch them to fill the figure."""
    layout, axes = figure["layout"], _y_axes(figure["layout"])
    kept = {key: axis for key, axis in axes.items() if axis["domain"][1] in tops}
    low, high = min(axis["domain"][0] for axis in kept.values()), max(tops)

    def moved(y: float) -> float:
        return float((y - low) / (high - low))

    def here(item: dict[str, Any], reference: str) -> bool:
        return item.get(reference) == "paper" or axis_key(item.get(reference, "y")) in kept

    everything = [*figure["data"], *layout["shapes"]]
    listed = {item.get("name") for item in everything if item.get("showlegend")}

    def relisted(item: dict[str, Any]) -> dict[str, Any]:
        """Each part needs its own legend, though only the first panel's traces were in it."""
        edge = item.get("line", {}).get("width") == 0 and "xref" not in item
        first = item.get("name") in listed and not edge
        if first:
            listed.discard(item.get("name"))
        return item | {"showlegend": first}

    dropped = {key for y_key in axes.keys() - kept for key in (y_key, f"x{y_key[1:]}")}
    rest = {key: value for key, value in _resized(layout, high - low).items() if key not in dropped}
    for key, axis in kept.items():
        rest[key] = axis | {"domain": [moved(y) for y in axis["domain"]]}
        across = dict(layout.get(f"x{key[1:]}", {}))
        if leader := across.pop("matches", None):
            across["range"] = layout[axis_key(leader)].get("range")
        rest[f"x{key[1:]}"] = across
    data = [relisted(trace) for trace in figure["data"] if here(trace, "yaxis")]
    rest["shapes"] = [relisted(shape) for shape in layout["shapes"] if here(shape, "yref")]
    rest["annotations"] = []
    for note in layout["annotations"]:
        if note.get("yref") != "paper" and here(note, "yref"):
            rest["annotations"].append(note)
        elif note.get("yref") == "paper" and low <= min(1, max(0, note["y"])) <= high:
            rest["annotations"].append(note | {"y": moved(note["y"])})
    return {"data": data, "layout": rest}


def _some_rows(figure: Figure, rows: Sequence[int], of: int) -> Figure:
    """Keep these rows, from a figure that has `of` rows in all."""
    layout = _resized(figure["layout"], len(rows) / of)
    for key, axis in _y_axes(layout).items():
        if window := row_window(axis):
            # The last row keeps any extra room that the figure gave it.
            bottom = axis["range"][0] if rows[-1] == window[-1] else rows[-1] + 0.5
            layout[key] = axis | {"range": [bottom, rows[0] - 0.5]}
    data = [trace | {"cliponaxis": True} for trace in figure["data"]]
    return {"data": data, "layout": layout}


def panel_tops(figure: Figure) -> list[float]:
    tops = {axis["domain"][1] for axis in _y_axes(figure["layout"]).values()}
    return sorted(tops or {1}, reverse=True)


def named_rows(figure: Figure) -> range:
    return max(map(row_window, _y_axes(figure["layout"]).values()), key=len, default=range(0))


def split(figure: Figure, most_panels: int, most_rows: int) -> list[Figure]:
    """Split a figure into parts with at most `most_panels` panels down and `most_rows` rows."""
    figure = without_hidden(figure)
    tops, rows = panel_tops(figure), named_rows(figure)
    if len(tops) > 1 and len(tops) * len(rows) > most_rows:
        parts = [_some_panels(figure, [top]) for top in tops]
        return [piece for part in parts for piece in split(part, most_panels, most_rows)]
    if len(tops) > most_panels:
        return [_some_panels(figure, some) for some in _evenly(tops, most_panels)]
    if len(rows) > most_rows:
        return [_some_rows(figure, some, len(rows)) for some in _evenly(rows, most_rows)]
    return [figure]
