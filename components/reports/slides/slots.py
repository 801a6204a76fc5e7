"""The x values that all of a panel's series share, since areas and bars cannot have their own."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from components.reports.slides import scales
from components.reports.slides.marks import EPOCH, Mark, Numbers
from components.reports.slides.native import Axis
from components.reports.slides.paint import UnsupportedFigureError
from components.reports.slides.panels import Pair, SlidePanel
from components.reports.slides.scales import Scale

Mask = NDArray[np.bool_]
_MOST_SLOTS, _FINE = 4000, 400


@dataclass(eq=False)
class Slots:
    x: Numbers
    window: Pair  # The figure draws only in this range.
    axis: Axis
    ticks: dict[float, str]  # The axis cannot write these labels itself.

    def nearest(self, x: Numbers | float) -> NDArray[np.intp]:
        return np.asarray(np.searchsorted((self.x[1:] + self.x[:-1]) / 2, x))

    def within(self, ends: Pair) -> Mask:
        return (self.x >= min(ends) - 1e-9) & (self.x <= max(ends) + 1e-9)

    def points(self, mark: Mark) -> dict[int, int]:
        """Map each slot to the mark's point that falls in it, for the points in view."""
        seen = np.flatnonzero((mark.x >= self.window[0]) & (mark.x <= self.window[1]))
        points = dict(zip(self.nearest(mark.x[seen]).tolist(), seen.tolist(), strict=True))
        if len(points) < len(seen):
            raise UnsupportedFigureError(f"two values of '{mark.name}' in the same place")
        return points

    def spread(self, mark: Mark, values: Numbers, join: bool = False) -> tuple[Numbers, Mask]:
        """Return a value for each slot, and which slots the mark lacks. `join` fills them in."""
        points, placed = self.points(mark), np.full(len(self.x), np.nan)
        own = np.array(sorted(points), dtype=int)
        placed[own] = values[[points[slot] for slot in own.tolist()]]
        added = np.ones(len(self.x), dtype=bool)
        added[own] = False
        if join and len(own):
            between = np.interp(self.x, self.x[own], placed[own], left=np.nan, right=np.nan)
            placed[added] = between[added]
        return placed, added


def _edges(panel: SlidePanel, window: Pair) -> Numbers:
    """Return the x values at which something filled starts or stops, or an upright line stands."""
    edges = [end for shape in panel.shapes if not shape.relative[0] for end in shape.x]
    for mark in panel.of("band", "area"):
        known = np.isfinite(mark.y) & (mark.x >= window[0]) & (mark.x <= window[1])
        if mark.kind == "band":
            known &= np.isfinite(mark.base)
        padded = np.pad(known, 1)
        edges += mark.x[known & ~(padded[:-2] & padded[2:])].tolist()
    return np.array(edges)


def _days(panel: SlidePanel, x: Numbers, window: Pair, width: float) -> Slots:
    scale, edges = scales.calendar_scale(window, width), np.round(_edges(panel, window))
    ticks = scales.named_ticks(panel.x, window, dated=True)
    # An area falls to nothing at the next slot, so an upright edge needs one a day away.
    ends = [math.floor(window[0]), math.ceil(window[1])]
    added = np.concatenate([edges - 1, edges, edges + 1, ends, list(ticks)])
    added = added[(added >= scale.low) & (added <= scale.high)]
    return Slots(np.unique(np.round(np.append(x, added))), window, Axis("date", scale), ticks)


def _months(x: Numbers, window: Pair, width: float) -> Slots:
    """A bar is as wide as its axis's unit, so bars need months where lines have days."""
    scale = scales.calendar_scale((x.min(), max(x.max(), x.min() + 100)), width)
    months = pd.date_range(scales.moment(scale.low), scales.moment(scale.high), freq="MS")
    slots = np.asarray((months - EPOCH).days, dtype=float)
    return Slots(slots, window, Axis("date", scale, base_unit="months"), {})


def _common_step(x: Numbers) -> float:
    """Find the longest step that puts every x on a regular grid."""
    if len(x) < 2:
        return 1
    offsets, least = x - x[0], np.diff(x).min()
    for parts in range(1, 101):
        count = round(offsets[-1] / np.median(np.diff(x)[np.diff(x) < 1.01 * least]) * parts)
        places = offsets / offsets[-1] * count
        if count <= _MOST_SLOTS and np.abs(places - np.round(places)).max() < 0.02:
            return float(offsets[-1] / count)
    return float(offsets[-1] / _MOST_SLOTS)  # This is finer than a slide can show.


def _round_ticks(panel: SlidePanel, ends: Pair, step: float, width: float) -> dict[float, str]:
    if panel.dated:
        ticks = scales.calendar_scale(ends, width).ticks
        return {at: text for at, text in ticks.items() if at >= ends[0]}
    whole = math.isclose(step, round(step))
    tick = max(scales.tick_step(panel.x, ends, width / 32), 1 if whole else 0)
    counts = range(math.ceil(ends[0] / tick - 1e-6), math.floor(ends[1] / tick + 1e-6) + 1)
    return {count * tick: scales.tick_text(count * tick, tick, panel.x) for count in counts}


def _evenly(panel: SlidePanel, x: Numbers, window: Pair, width: float) -> Slots:
    """Use a regular grid of x, since PowerPoint spaces categories evenly whatever their values."""
    ticks = scales.named_ticks(panel.x, window, panel.dated)
    x = np.unique(np.concatenate([x, list(ticks)]))
    step = _common_step(x)
    margins = (x[0] - window[0], window[1] - x[-1])
    before, after = (min(_MOST_SLOTS, math.floor(margin / step + 1e-6)) for margin in margins)
    low, high = x[0] - before * step, x[-1] + after * step
    count = round((high - low) / step)
    ticks = ticks or _round_ticks(panel, (low, max(high, low + step / 2)), step, width)
    edges, places = _edges(panel, window), (np.array(list(ticks)) - low) / step
    ragged = ((edges > low + step / 2) & (edges < high - step / 2)).any()
    if (ragged or not np.allclose(places, places.round(), atol=0.02)) and not panel.of("column"):
        count *= math.ceil(_FINE / max(1, count))
    slots = Slots(np.linspace(low, high, count + 1), window, Axis("cat", Scale(0, 1, 1)), ticks)
    slots.x[slots.nearest(x)] = x
    return slots


def shared_slots(panel: SlidePanel, width: float) -> Slots:
    window = scales.x_window(panel)
    x = np.unique(np.concatenate([mark.x for mark in panel.marks]))
    x = x[(x >= window[0]) & (x <= window[1])]
    if panel.dated and not (panel.of("column") and len(x)):
        return _days(panel, x, window, width)
    if panel.dated and (pd.to_datetime(x, unit="D", origin=EPOCH).day == 1).all():
        return _months(x, window, width)
    return _evenly(panel, x if len(x) else np.array(window), window, width)
