"""The Python interface."""

import copy
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import xarray as xr

from estimation.errors import InputError
from runs.jobs.eviction import make_room
from runs.models.registry import DEFAULT_PRESET, find_model
from runs.planning.plan import plan_in
from runs.planning.tables import table_with_options
from runs.storage.deployment import store_limit
from runs.storage.home import Home
from runs.storage.output import read_spec_file, write_output
from runs.storage.run_store import StoredRun
from stressboard._api.data import PathLike, data_errors_as_input_errors, import_data, list_data

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

__all__ = ["InputError", "Run", "import_data", "list_data", "load", "run"]


class Run:
    """A stored estimate. Get one from `run` or `load`."""

    def __init__(self, stored: StoredRun) -> None:
        self._stored = stored

    def __repr__(self) -> str:
        state = "converged" if self.converged else "not converged"
        return f"<Run {self.id}: {self._stored.record['model']}, {state}>"

    @property
    def id(self) -> str:
        return self._stored.id

    @property
    def converged(self) -> bool:
        return bool(self._stored.record["converged"])

    @property
    def record(self) -> dict[str, Any]:
        """The contents of run.json: spec, inputs, notes, summary, diagnostics and timing."""
        return copy.deepcopy(self._stored.record)

    @property
    def table_names(self) -> list[str]:
        return list(self._stored.record["tables"])

    @property
    def figure_names(self) -> list[str]:
        from components.models.registry import MODEL_PAGES

        return MODEL_PAGES[self._stored.record["model"]].own_charts

    def table(self, name: str, **options: object) -> pd.DataFrame:
        """A tidy table. With options, one worked out anew; see docs/reference.md."""
        with data_errors_as_input_errors():
            return table_with_options(self._stored, name, options)

    def figure(self, name: str, **options: object) -> "Figure":
        """A chart as the dashboard exports it. The options are those of its toolbar."""
        from components.widgets.export import named_figure

        return named_figure(self._stored, name, options)

    def posterior(self) -> xr.DataTree:
        """The draws, in the layout that ArviZ reads."""
        return self._stored.posterior()

    def write(self, folder: PathLike) -> None:
        """Write spec.toml, run.json and the tables, as `stressboard run --out` does."""
        write_output(self._stored, Path(folder))


def estimate(
    model: str,
    preset: str,
    spec: PathLike | None,
    settings: Mapping[str, object],
    on_compile: Callable[[], None] = lambda: None,
) -> Run:
    from runs.planning.execute import run_here

    chosen, home = find_model(model), Home.from_environment()
    from_file = read_spec_file(Path(spec), model) if spec is not None else {}
    with data_errors_as_input_errors():
        checked = chosen.build_spec(preset, from_file | dict(settings))
        plan = plan_in(home, chosen, checked)
        store_limit()  # a wrong one is reported before the wait
        stored = run_here(home.runs, plan, on_compile)
        home.runs.note_use(stored.id)
        make_room(home, stored.id)
    return Run(stored)


def warnings_about(result: Run) -> list[str]:
    """Those that the run's page would show."""
    from components.models.registry import MODEL_PAGES
    from components.widgets.view import View
    from runs.findings.finding import convergence_warning

    page = MODEL_PAGES[result.record["model"]]
    warnings = page.finding(View(result._stored, page.options())).warnings
    if result.converged:
        return warnings
    longer = find_model(page.model).spec.parse(result.record["spec"]).longer()
    remedy = " ".join(f"--set {key}={value}" for key, value in longer.items())
    return [f"{convergence_warning(result.record)} To run longer: {remedy}", *warnings]


def run(
    model: str, preset: str = DEFAULT_PRESET, *, spec: PathLike | None = None, **settings: object
) -> Run:
    """Estimate a model, or fetch the stored run of the same request.

    `settings` override the TOML file `spec`, which overrides the preset.
    """
    return estimate(model, preset, spec, settings)


def load(run_id: str) -> Run:
    """A stored run, by the id in its run.json or in the page's address."""
    return Run(Home.from_environment().runs.load(run_id))
