"""The Runs page: the stored runs, newest first."""

from typing import Any
from urllib.parse import urlencode

from dash import get_relative_path, html

from components.pages import MODEL_PAGES
from components.widgets import card, notice, plain_page, simple_table
from components.wording import counted, month
from estimation.errors import InputError
from runs.home import Home
from runs.models import MODELS
from runs.store import StoredRun

_MOST_LISTED = 200


def _row(run: StoredRun) -> tuple[Any, ...]:
    record = run.record
    model, spec = MODELS[record["model"]], record["spec"]
    preset, changed = model.nearest_preset(spec)
    settings = model.spec.settings()
    changes = "; ".join(settings[key].label for key in changed)
    address = get_relative_path(f"/{model.key}?{urlencode({'run': run.id})}")
    return (
        html.A(run.id[:8], href=address),
        MODEL_PAGES[model.key].acronym,
        f"{month(spec['start'])} to {month(spec['end'])}",
        model.presets[preset].label + (f", with changes to: {changes}" if changes else ""),
        "Yes" if record["converged"] else "No",
        record["created"][:16].replace("T", " "),
    )


def runs_page(_query: dict[str, str]) -> Any:
    store, runs, faults = Home.from_environment().runs, [], []
    for run_id in store.ids():
        try:
            runs.append(store.load(run_id))
        except InputError as error:
            faults.append(notice("error", str(error)))
    runs.sort(key=lambda run: run.record["created"], reverse=True)
    columns = ("Run", "Model", "Sample", "Settings", "Converged", "Estimated (UTC)")
    if runs:
        order = "Newest first" if len(runs) <= _MOST_LISTED else f"The newest {_MOST_LISTED}"
        table = simple_table(columns, map(_row, runs[:_MOST_LISTED]), len(columns))
        listing = card(counted(len(runs), "stored run"), order, table)
    else:
        listing = card("No runs yet", "Open a model, and its result will be listed here")
    lead = "Every estimate is kept. Its address shows a colleague the same result."
    return plain_page("Runs", lead, *faults, listing)
