"""The Python interface."""

import copy
import logging
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast, get_args, get_type_hints

import pandas as pd
import xarray as xr

from data_sources.errors import DataError
from data_sources.reader import ReadOptions, read_paths
from estimation.errors import InputError
from estimation.settings import parse_date
from runs.analysis import table_with_options
from runs.deployment import store_limit
from runs.eviction import make_room
from runs.home import Home
from runs.models import DEFAULT_PRESET, find_model
from runs.output import read_spec_file, write_output
from runs.plan import plan_in
from runs.series_listing import describe_series, list_series
from runs.store import StoredRun

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

__all__ = ["InputError", "Run", "import_data", "list_data", "load", "run"]

PathLike = str | os.PathLike[str]

logger = logging.getLogger("stressboard.reader")  # what the reader assumed or left out


@contextmanager
def data_errors_as_input_errors() -> Iterator[None]:
    try:
        yield
    except DataError as error:
        raise InputError(str(error), error.option) from None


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
        from components.pages import MODEL_PAGES

        return MODEL_PAGES[self._stored.record["model"]].own_charts

    def table(self, name: str, **options: object) -> pd.DataFrame:
        """A tidy table. With options, one worked out anew; see docs/reference.md."""
        with data_errors_as_input_errors():
            return table_with_options(self._stored, name, options)

    def figure(self, name: str, **options: object) -> "Figure":
        """A chart as the dashboard exports it. The options are those of its toolbar."""
        from components.export import named_figure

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
    from runs.execute import run_here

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
    from components.findings import convergence_warning
    from components.pages import MODEL_PAGES
    from components.view import View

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


def _read_options(options: Mapping[str, str]) -> ReadOptions:
    allowed = get_type_hints(ReadOptions)
    for key, value in options.items():
        if key not in allowed:
            raise InputError(f"There is no option '{key}'. Use: {', '.join(allowed)}.")
        if (choices := get_args(allowed[key])) and value not in choices:
            raise InputError(f"{key} must be {' or '.join(choices)}, not '{value}'.", key)
    return ReadOptions(**cast(Any, options))


def past_day(value: date | str, name: str) -> date:
    try:
        day = parse_date(value, last=True)
    except ValueError as error:
        raise InputError(f"{name} {error}, not '{value}'.") from None
    if not isinstance(day, date) or day > date.today():
        raise InputError(f"{name} must not be in the future, as {day} is.")
    return day


def read_data(*paths: PathLike, **options: str) -> pd.DataFrame:
    """What `import_data` would store, as the columns series, date and value."""
    with data_errors_as_input_errors():
        found = read_paths(map(Path, paths), _read_options(options), logger.info)
    tables = [
        pd.DataFrame({"series": one.id, "date": one.values.index, "value": one.values.to_numpy()})
        for one in found
    ]
    return pd.concat(tables, ignore_index=True)


def import_data(*paths: PathLike, as_of: date | str | None = None, **options: str) -> pd.DataFrame:
    """Store the series in files or folders, all or none. Returns a row for each series read.

    With `as_of` they are stored as the data of that past day, and do not replace today's.
    """
    vintage = past_day(as_of, "as_of") if as_of else None
    with data_errors_as_input_errors():
        found = read_paths(map(Path, paths), _read_options(options), logger.info)
        changed = set(Home.from_environment().series.add(found, vintage))
    table = describe_series(found).drop(columns="updated")
    return table.assign(changed=[series in changed for series in found])


def list_data() -> pd.DataFrame:
    """A row for each series that the models can use."""
    with data_errors_as_input_errors():
        return list_series(Home.from_environment())
