"""A chart, and what a chart needs to know beyond its table.

Figures are plain dictionaries, as Plotly's validating classes take longer than a redraw may.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from components.charts.theme import Palette
from data_sources.economies import Economy
from estimation.model import Variable
from runs.findings.wording import plotly_text
from runs.inputs.economy import economy_of

Trace = dict[str, Any]


@dataclass(frozen=True)
class Style:
    palette: Palette
    variables: Mapping[str, Variable]
    band: int = 68
    columns: int = 3  # the most panels that fit side by side
    period: str = "month"
    given_economy: Economy | None = None  # for a chart that is not of one run's variables

    @cached_property
    def economy(self) -> Economy:
        return self.given_economy or economy_of(self.variables)

    def name(self, key: str) -> str:
        return plotly_text(self.variables[key].name if key in self.variables else key)

    def change_unit(self, key: str) -> str:
        return plotly_text(self.variables[key].change_unit)

    def tooltip(self, key: str) -> str:
        """Give the readable name, with the mnemonics behind it."""
        formula = plotly_text(self.variables[key].formula) if key in self.variables else ""
        return f"{self.name(key)} [{formula}]" if formula else self.name(key)

    @property
    def band_columns(self) -> tuple[str, str]:
        return ("lower", "upper") if self.band == 68 else ("lower_90", "upper_90")


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    subtitle: str  # what is drawn, and in what units
    figure: dict[str, Any]
    table: pd.DataFrame  # the numbers behind it
    note: str = ""
    finding: str = ""  # replaces the page's finding when this chart is exported

    @property
    def height(self) -> int:
        return int(self.figure["layout"]["height"])
