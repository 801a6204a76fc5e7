"""How far an index has moved in the last few weeks, and through which indicator."""

from dataclasses import dataclass
from typing import Self

import pandas as pd

from runs.storage.run_store import StoredRun

MOVE_WEEKS = 4
_NOTICEABLE = 0.02  # standard deviations


@dataclass(frozen=True)
class Movement:
    weeks: int
    change: float  # in standard deviations
    mover: str | None  # the name of the indicator that did most; None if the change is negligible

    @classmethod
    def of(cls, run: StoredRun, parts: pd.DataFrame) -> Self:
        """Sum a table of each series' part in the change."""
        change = parts["value"].sum()
        leader = parts["series"].iloc[int((parts["value"] * change).to_numpy().argmax())]
        return cls(
            MOVE_WEEKS, change, run.variables[leader].name if abs(change) >= _NOTICEABLE else None
        )

    @property
    def verb(self) -> str:
        return "tightened" if self.change > 0 else "eased"
