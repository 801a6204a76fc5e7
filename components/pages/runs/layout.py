"""The Runs page: listing, naming, pinning, repeating, comparing and deleting stored runs."""

from typing import Any
from urllib.parse import urlencode

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, get_relative_path, html, set_props

from components.pages.run_names import sample_text, settings_text
from components.pages.runs import workers
from components.widgets.callbacks import Data, clicked, toast
from components.widgets.grids import data_grid, grid_column, text_column
from components.widgets.parts import attributes, card, menu, plain_page
from data_sources.errors import DataError
from estimation.errors import InputError
from runs.findings.wording import counted
from runs.models.registry import MODELS
from runs.storage.home import Home
from runs.storage.labels import Label, delete_runs, labels, name_run, pin_run

_PROMPT_IF_EMPTY = {
    "valueFormatter": {"function": "params.value || 'Add a name'"},
    "cellClassRules": {"is-empty": "!params.value"},
}
_COLUMNS = [
    grid_column("pinned", "Pin", editable=True, minWidth=56, maxWidth=60),
    text_column("name", "Name", editable=True, flex=1.6, minWidth=110, **_PROMPT_IF_EMPTY),
    grid_column("acronym", "Model", flex=1.2, minWidth=124, filter=True),
    text_column("sample", "Sample", flex=1.7, minWidth=140),
    text_column("settings", "Settings", flex=2.6, minWidth=150),
    grid_column("converged", "Converged", minWidth=100, maxWidth=110),
    text_column("created", "Estimated, UTC", minWidth=132),
    text_column("short", "Run", minWidth=92, tooltipField="id"),
]


def _rows(home: Home, with_windows: bool) -> list[Data]:
    (runs, faults), named = home.runs.all(), labels(home)
    presets = {key: model.preset_specs() for key, model in MODELS.items()}
    rows: list[Data] = [
        {"id": key, "short": key[:8], "model": "", "settings": str(fault), **vars(Label())}
        for key, fault in faults.items()
    ]
    for run in runs:
        record, model = run.record, run.record["model"]
        if with_windows or run.id in named or not record["spec"].get("ignore_later_data"):
            about = {
                "id": run.id,
                "short": run.id[:8],
                "model": model,
                "acronym": MODELS[model].acronym,
            }
            about |= {"sample": sample_text(run), "settings": settings_text(run, presets[model])}
            about["converged"] = "Yes" if record["converged"] else "No"
            about["created"] = record["created"][:16].replace("T", " ")
            rows.append(about | vars(named.get(run.id, Label())))
    return sorted(rows, key=lambda row: not row["pinned"])


def _link(label: str) -> html.A:
    return html.A(
        label, id=f"{label.lower()}-run", className="button", **attributes(aria_disabled="true")
    )


def runs_page(_query: dict[str, str]) -> Any:
    rows = _rows(Home.from_environment(), with_windows=False)
    grid = data_grid(_COLUMNS, rows, "max(360px, calc(100vh - 400px))", "runs-grid")
    grid.dashGridOptions |= {
        "rowSelection": {"mode": "multiRow", "selectAll": "filtered"},
        "selectionColumnDef": {"width": 40, "minWidth": 40, "flex": 0},
        "localeText": {"noRowsToShow": "No runs yet. Open a model, and its run will be listed."},
    }
    confirm = dmc.MenuItem("Yes, delete the ticked runs", id={"runs": "delete"})
    delete = menu("Delete", [confirm], {"className": "button"}, position="bottom-end")
    windows = dmc.Switch(
        id="with-windows", label="List runs that ignore later data", size="xs", checked=False
    )
    actions = [windows, *map(_link, ("Open", "Compare", "Repeat")), delete]
    listing = card(
        html.Span(counted(len(rows), "run"), id="run-count"),
        "Tick one to open or repeat it, or two of a model to compare them",
        grid,
        action=dmc.Group(actions, gap="xs", className="card-actions"),
    )
    lead = "A run's address shows a colleague the same result. A pinned run cannot be deleted."
    return plain_page("Runs", lead, listing, workers.panel())


def _relist(with_windows: bool) -> None:
    rows = _rows(Home.from_environment(), with_windows)
    set_props("runs-grid", {"rowData": rows, "selectedRows": []})
    set_props("run-count", {"children": counted(len(rows), "run")})


def offer_links(ticked: list[Data] | None) -> list[str | None]:
    """Give the addresses of Open, Compare and Repeat, and then whether each is disabled."""
    ticked = ticked or []
    queries: list[Data | None] = [None, None, None]
    if len(ticked) == 1 and ticked[0]["model"]:
        queries = [{"run": ticked[0]["id"]}, None, {"repeat": ticked[0]["id"]}]
    elif len(ticked) == 2 and ticked[0]["model"] == ticked[1]["model"] != "":
        queries[1] = {"run": ticked[0]["id"], "compare": ticked[1]["id"]}
    links = [
        get_relative_path(f"/{ticked[0]['model']}?{urlencode(query)}") if query else None
        for query in queries
    ]
    return [*links, *("false" if link else "true" for link in links)]


def edit(changes: list[Data], with_windows: bool) -> None:
    home = Home.from_environment()
    try:
        for change in changes:
            if change["colId"] == "name":
                name_run(home, change["data"]["id"], change["data"].get("name") or "")
            else:
                pin_run(home, change["data"]["id"], bool(change["data"]["pinned"]))
    except (InputError, DataError) as error:
        toast(str(error), "error")
        _relist(with_windows)


def delete(_clicks: Any, ticked: list[Data] | None, with_windows: bool) -> None:
    clicked()
    if not ticked:
        raise InputError("Tick the runs to delete.")
    delete_runs(Home.from_environment(), [row["id"] for row in ticked])
    toast(f"Deleted {counted(len(ticked), 'run')}.")
    _relist(with_windows)


def register(app: dash.Dash) -> None:
    workers.register(app)
    links, windows = ("open-run", "compare-run", "repeat-run"), ("with-windows", "checked")
    outputs = [Output(link, name) for name in ("href", "aria-disabled") for link in links]
    app.callback(*outputs, Input("runs-grid", "selectedRows"))(offer_links)
    app.callback(Input("runs-grid", "cellValueChanged"), State(*windows))(edit)
    app.callback(Input(*windows))(_relist)
    app.callback(
        Input({"runs": ALL}, "n_clicks"), State("runs-grid", "selectedRows"), State(*windows)
    )(delete)
