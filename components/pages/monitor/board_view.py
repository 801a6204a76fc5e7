"""The Monitor's readings, with the theme and the width of the screen that shows them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from components.charts.base import Style
from components.charts.theme import PALETTES
from components.widgets.view import View
from runs.monitoring.board import Board
from runs.monitoring.verdict import Verdict, judge


@dataclass(frozen=True, eq=False)
class BoardView(Board):
    theme: str = "light"
    columns: int = 3

    @classmethod
    def of(cls, board: Board, theme: str = "light", columns: int = 3) -> Self:
        held = board.monitors, board.policy, board.asked, board.record, board.source
        return cls(*held, board.economy, theme, columns)

    @property
    def style(self) -> Style:
        return Style(PALETTES[self.theme], {}, columns=self.columns, given_economy=self.economy)

    @cached_property
    def views(self) -> dict[str, View]:
        look = self.source, self.theme, self.columns
        return {key: View(one.run, one.options, *look) for key, one in self.results.items()}

    @cached_property
    def verdict(self) -> Verdict:
        return judge(self)
