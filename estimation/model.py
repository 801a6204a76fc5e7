"""What every model takes and gives, so that runs and pages need not know one from another."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import pandas as pd
import xarray as xr

# A task calls this with the share of its work that is done. It raises to cancel the task.
Report = Callable[[float], None]
NO_INDICATOR = "(time)"  # in the table of news: what the index would have done without new data


@dataclass(frozen=True)
class Variable:
    name: str
    unit: str
    formula: str = ""
    category: str = ""
    stress_sign: int = 0
    frequency: str = ""
    summed: bool = False  # a change over its period, and not a level during it
    logged: bool = False  # 100 times the log of a level, less that of the sample's first
    differences: int = 0  # taken before it entered the model; responses undo them
    region: str = ""  # the key of the economy that it is taken to measure

    @property
    def change_unit(self) -> str:
        """The unit of a difference between two values."""
        if self.logged:
            return "percent"
        return "percentage points" if self.unit.startswith("percent") else self.unit or "own units"


@dataclass(frozen=True, eq=False)
class Inputs:
    """The data are aligned and in their own units, with dates down and variables' keys across."""

    frames: dict[str, pd.DataFrame]
    variables: dict[str, Variable]


@dataclass(frozen=True, eq=False)
class Estimate:
    posterior: xr.DataTree
    tables: dict[str, pd.DataFrame]
    summary: dict[str, Any]
    diagnostics: dict[str, Any]  # converged, max_rhat and min_ess, then the model's own
    kernel_seconds: float
    iterations: int
    notes: list[str] = field(default_factory=list)
    derived_variables: dict[str, Variable] = field(default_factory=dict)


class Estimator(Protocol):
    """Each model has such a module. Its tasks are independent, so they can run anywhere."""

    def compile_kernels(self) -> None: ...

    def task_count(self, spec: Any) -> int: ...

    def run_task(self, spec: Any, inputs: Inputs, index: int, report: Report) -> Any: ...

    def combine(self, spec: Any, inputs: Inputs, results: Sequence[Any]) -> Estimate: ...

    def recompute(
        self, table: str, posterior: xr.DataTree, options: Mapping[str, Any]
    ) -> pd.DataFrame:
        """Work out a table for other options than the stored one's, without estimating."""
