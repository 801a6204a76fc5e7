"""What a model's page consists of. components/model_page turns one into a working page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from components.charts.base import Chart
from components.widgets.view import View, ViewOptions
from runs.findings.finding import Finding
from runs.inputs.resolved import Resolved
from runs.storage.run_store import StoredRun

_NEEDING_OTHER_RUNS = ("news", "replay", "windows", "sweep")


@dataclass(frozen=True)
class Tab:
    key: str
    label: str
    content: Sequence[str]  # keys of charts and blocks, from top to bottom
    options: Sequence[str] = ()  # the view options in its toolbar


@dataclass(frozen=True)
class ModelPage:
    model: str
    acronym: str
    question: str
    options: type[ViewOptions]
    finding: Callable[[View], Finding]
    tabs: Sequence[Tab]
    charts: Mapping[str, Callable[[View], Chart]]
    blocks: Mapping[str, Callable[[View], Any]] = field(default_factory=dict)  # tables and text
    charted_variables: Callable[[StoredRun], Sequence[str]] = lambda _: ()
    prior_preview: Callable[[Resolved], Any] | None = None  # heads the priors' controls
    doubts: Callable[[View], list[str]] = lambda _: []  # of whether its regimes mean what they say

    @property
    def own_charts(self) -> list[str]:
        """Those that rest on the run alone, and so never change."""
        return [key for key in self.charts if key not in _NEEDING_OTHER_RUNS]
