"""A stored run, with the choices by which someone reads it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from estimation.model import Variable
from runs.storage.run_store import StoredRun

TableSource = Callable[[StoredRun, str, Mapping[str, object]], pd.DataFrame]


@dataclass(frozen=True, eq=False)
class Result:
    run: StoredRun
    options: Any  # of the model's own class
    source: TableSource

    @property
    def summary(self) -> dict[str, Any]:
        return dict(self.run.record["summary"])

    @property
    def settings(self) -> dict[str, Any]:
        return dict(self.run.record["spec"])

    @property
    def band_columns(self) -> tuple[str, str]:
        return ("lower", "upper") if self.options.band == "68" else ("lower_90", "upper_90")

    def table(self, name: str, **options: object) -> pd.DataFrame:
        return self.source(self.run, name, options)

    def has(self, table: str) -> bool:
        return table in self.run.record["tables"]

    def first_chosen(self, keys: Sequence[str]) -> str:
        """Pick the variable that a sentence speaks of: the first of these that is on screen."""
        return next((key for key in keys if key in self.options.variables), keys[0])

    def variable_under(self, setting: str) -> Variable:
        """Describe the variable that a setting names, such as the anchor."""
        return self.run.variables[self.settings[setting]]
