"""Draw bands, stacks and shading within the one stack of areas that PowerPoint allows a chart.

Each stands on an unpainted series, and another takes the stack back to zero after it. Those are
formulas, so the chart stays right when its numbers are edited.
"""

from collections.abc import Sequence

import numpy as np

from components.reports.slides.marks import Mark, Numbers
from components.reports.slides.panels import Shape
from components.reports.slides.series import ChartSeries
from components.reports.slides.sheet import Column, Sheet
from components.reports.slides.slots import Slots


def total(columns: Sequence[Column]) -> tuple[Numbers, str]:
    """Return the sum of the columns, and the spreadsheet formula that gives it."""
    values = np.nansum(np.array([column.values for column in columns], dtype=float), axis=0)
    return values, f"SUM({','.join(f'{column.letter}#' for column in columns)})"


class Areas:
    def __init__(self, sheet: Sheet, slots: Slots) -> None:
        self._sheet, self._slots = sheet, slots
        self._open: list[Column] = []
        self.series: list[ChartSeries] = []
        self.reach: list[Numbers] = []  # The axis must hold these painted heights.

    def _put(self, column: Column, fill: str = "") -> None:
        self.series.append(ChartSeries("area", self._sheet.columns[0], column, fill=fill))
        self._open.append(column)

    def _restart(self, from_zero: bool = False) -> None:
        """Take the stack back to zero. The first area rises from the axis, so is not painted."""
        if self._open:
            values, formula = total(self._open)
            self._put(
                self._sheet.add("(back to zero)", -values, formula=f"-{formula}", helper=True)
            )
        elif from_zero:
            self._put(self._sheet.add("(zero)", np.zeros(len(self._slots.x)), helper=True))
        self._open = []

    def band(self, mark: Mark) -> None:
        lower, added = self._slots.spread(mark, mark.base, join=True)
        upper, _ = self._slots.spread(mark, mark.y, join=True)
        known = np.isfinite(lower) & np.isfinite(upper)
        self.reach += [lower[known], upper[known]]
        lower, upper, added = np.where(known, lower, 0), np.where(known, upper, 0), added | ~known
        self._restart()
        low = self._sheet.add(f"{mark.name}: band's lower end", lower, helper=added)
        high = self._sheet.add(f"{mark.name}: band's upper end", upper, helper=added)
        name, formula = f"{mark.name}: band's width", f"{high.letter}#-{low.letter}#"
        width = self._sheet.add(name, upper - lower, formula=formula, helper=added)
        self._put(low)
        self._put(width, mark.fill)

    def stack(self, marks: Sequence[Mark]) -> list[Column]:
        """Stack the marks and return their columns. If none is painted, no series is added."""
        painted, columns = any(mark.fill for mark in marks), []
        if painted:
            self._restart(from_zero=True)
        for mark in marks:
            values, added = self._slots.spread(mark, mark.y, join=True)
            side = {"up": ", above zero", "down": ", below zero"}.get(mark.stack, "")
            helper = added | np.isnan(values)
            columns.append(self._sheet.add(mark.name + side, np.nan_to_num(values), helper=helper))
            self.reach.append(np.append(total(columns)[0], 0))
            if painted:
                self._put(columns[-1], mark.fill)
        return columns

    def shade(self, shapes: Sequence[Shape]) -> None:
        """Shade several shapes that have the same name, colour and height."""
        inside = np.zeros(len(self._slots.x), dtype=bool)
        for shape in shapes:
            first, last = self._slots.nearest(np.sort(shape.x))
            inside[first : last + 1] = True
        name, (low, high) = shapes[0].name or "Shading", sorted(shapes[0].y)
        self._restart()
        self._put(self._sheet.add(f"({name}: from)", np.full(len(inside), low), helper=True))
        self._put(self._sheet.add(name, inside * (high - low), helper=True), shapes[0].fill)
