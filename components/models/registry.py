"""Each model's page, found by its folder."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from importlib.resources import files
from urllib.parse import quote

import plotly.graph_objects as go

from components.reports.single_chart import standalone_figure
from components.widgets.page_charts import draw, exhibit_of
from components.widgets.page_definition import ModelPage
from components.widgets.view import View
from estimation.errors import InputError
from estimation.kernels.cache import subpackage
from runs.findings.scoring import with_stored_chronology
from runs.models.registry import MODELS
from runs.storage.run_store import StoredRun

MODEL_PAGES: dict[str, ModelPage] = {
    key: import_module(f"components.models.{subpackage(key)}.page").PAGE for key in MODELS
}


@cache
def icon_address(key: str) -> str | None:
    picture = files(f"components.models.{subpackage(key)}") / "icon.svg"
    return f"data:image/svg+xml,{quote(picture.read_bytes())}" if picture.is_file() else None


def named_figure(run: StoredRun, name: str, options: Mapping[str, object]) -> go.Figure:
    page = MODEL_PAGES[run.record["model"]]
    if name not in page.own_charts:
        raise InputError(f"There is no figure '{name}'. Use: {', '.join(page.own_charts)}.")
    if (model := MODELS[run.record["model"]]).signal.scored:
        options = with_stored_chronology(run, options)
    view = View(run, model.options.parse(options))
    return go.Figure(standalone_figure(exhibit_of(page, view, draw(page, view, name))))
