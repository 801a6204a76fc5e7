"""A stored run as someone is looking at it: its tables, their choices and the chart style."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd
from pydantic import field_validator

from components.charts.base import Style
from components.charts.theme import PALETTES
from estimation.errors import InputError
from estimation.settings import Names, setting
from runs.findings.wording import period_name
from runs.models.registry import find_model
from runs.planning.tables import table_with_options
from runs.storage.run_store import StoredRun, is_preview
from runs.studies.sensitivity import SweepOptions

TableSource = Callable[[StoredRun, str, Mapping[str, object]], pd.DataFrame]

_MOST_SOURCES_NAMED = 4


class ViewOptions(SweepOptions):
    """The choices that redraw charts without estimating again. A page adds its own."""

    band: Literal["68", "90"] = setting(
        "68", "Band", "View", "The posterior band's width.", choices={"68": "68%", "90": "90%"}
    )
    variables: Names = setting(
        (), "Variables", "View", "Those to draw.", bounds=(0, 300), when_empty="All"
    )

    compare: str | None = setting(None, "Compare with", "View", "Another run's id, to overlay.")

    @field_validator("band", mode="before")
    @classmethod
    def _band_as_text(cls, value: object) -> str:
        return str(value)


@dataclass(frozen=True, eq=False)
class View:
    run: StoredRun
    options: Any
    theme: str = "light"
    columns: int = 3
    source: TableSource = table_with_options

    @property
    def style(self) -> Style:
        palette, period = PALETTES[self.theme], find_model(self.run.record["model"]).spec.period
        return Style(palette, self.run.variables, int(self.options.band), self.columns, period)

    @property
    def summary(self) -> dict[str, Any]:
        return dict(self.run.record["summary"])

    def table(self, name: str, **options: object) -> pd.DataFrame:
        return self.source(self.run, name, options)

    def parameter_labels(self) -> dict[str, str]:
        parameters = self.table("parameters")
        return dict(zip(parameters["name"], parameters["label"], strict=True))

    def chosen_variables(self, table: pd.DataFrame) -> pd.DataFrame:
        present = list(table["variable"].unique())
        if unknown := set(self.options.variables) - set(present):
            raise InputError(
                f"This run has no variable '{min(unknown)}'. Use: {', '.join(present)}.",
                "variables",
            )
        return table[table["variable"].isin(self.options.variables or present)]


def publishers(series: Sequence[Mapping[str, Any]]) -> str:
    bundled = dict.fromkeys(one["source"] for one in series if one["bundled"])
    files = list(dict.fromkeys(one["source"] for one in series if not one["bundled"]))
    if len(files) > _MOST_SOURCES_NAMED:
        files = [f"{len(files)} imported files and downloads"]
    return "; ".join([*files, *([f"bundled data from {', '.join(bundled)}"] if bundled else [])])


def source_line(run: StoredRun) -> str:
    record = run.record
    last = period_name(record["spec"]["end"], find_model(record["model"]).spec.period)
    named = publishers([*record["inputs"], *record["benchmarks"]])
    name = "Provisional" if is_preview(run.id) else f"Stressboard\u00a0run\u00a0{run.id}"
    return f"Sources: {named}. Data to {last}. {name}."
