"""All the economies side by side. Each Monitor's path is kept, so that thirty open at once."""

from dataclasses import dataclass

import pandas as pd

from data_sources.economies import Economy
from runs.monitoring.board import Board
from runs.monitoring.monitors import planned_runs
from runs.monitoring.pool import verdicts
from runs.storage.documents import Documents
from runs.storage.home import Home


@dataclass(frozen=True, eq=False)
class Standing:
    economy: Economy
    path: pd.Series  # the probability by month, and NaN where the verdict is unclear
    runs: list[str]
    updating: bool

    @property
    def latest(self) -> tuple[pd.Timestamp, float] | None:
        """The last month that has a verdict, and its probability."""
        clear = self.path.dropna()
        return (pd.Timestamp(clear.index[-1]), float(clear.iloc[-1])) if len(clear) else None


def _paths(home: Home) -> Documents:
    return Documents(home.path, "path")


def keep_path(home: Home, board: Board) -> None:
    clear = board.path["value"].where(verdicts(board.path) != "unclear")
    months = pd.DatetimeIndex(clear.index).strftime("%Y-%m")
    kept = {
        "series": board.economy.series,
        "runs": sorted(one.run.id for one in board.results.values()),
        "path": {
            month: round(value, 3)
            for month, value in zip(months, clear, strict=True)
            if pd.notna(value)
        },
    }
    _paths(home).update(board.economy.key, lambda _: kept)


def kept_runs(home: Home) -> dict[str, list[str]]:
    return {key: kept["runs"] for key, kept in _paths(home).all().items()}


def standings(home: Home) -> list[Standing]:
    """List the economies by their latest probability, the highest first."""
    paths, planned = _paths(home).all(), planned_runs(home)
    active, found = {job.id for job in home.jobs.active()}, []
    for key, economy in home.monitored().items():
        kept = paths.get(key, {})
        if kept.get("series") != economy.series:  # It has none yet, or has since been edited.
            kept = {"path": {}, "runs": []}
        months = pd.to_datetime(list(kept["path"]), format="%Y-%m")
        path = pd.Series(list(kept["path"].values()), months, dtype=float)
        found.append(Standing(economy, path, kept["runs"], bool(planned[key] & active)))
    return sorted(found, key=lambda one: -one.latest[1] if one.latest else 1)
