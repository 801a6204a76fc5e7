"""A run's page without a browser."""

import json
import re

from plotly.io.json import to_json_plotly

from components.models.registry import MODEL_PAGES
from components.widgets.page_definition import Block
from components.widgets.view import View
from estimation.errors import InputError
from runs.findings.doubts import NOT_CONVERGED
from runs.findings.scoring import FOREIGN_CRISES
from runs.models.registry import MODELS
from tests.support.files import use_home


def view(run, **options):
    return View(run._stored, MODELS[run.record["model"]].options.parse(options))


def finding(run, **options):
    return MODELS[run.record["model"]].find(view(run, **options))


def own_warnings(run):
    """The model's warnings, without those that any short run on made-up series would get."""
    return [
        one.sentence
        for one in finding(run).doubts
        if one.level != "caveat" and one.kind not in (NOT_CONVERGED, FOREIGN_CRISES)
    ]


def assert_page_draws(run, explained=None, **options):
    """Every chart and block has only numbers, or gives a message that contains `explained`."""
    page = MODEL_PAGES[run.record["model"]]
    assert not re.search(r"\b(nan|inf)\b", repr(finding(run, **options)))
    for key, content in (item for tab in page.tabs for item in tab.content.items()):
        is_block = isinstance(content, Block)
        if key not in page.own_charts and (key in page.charts or key.endswith("_status")):
            continue
        try:
            with use_home(run._stored.folder.parents[1]):
                part = (content.draw if is_block else content)(view(run, **options))
        except InputError as error:
            assert explained and explained in str(error), (key, error)
            continue
        if is_block:
            assert not re.search(r"\b(nan|inf)\b", to_json_plotly(part)), key
        else:
            drawn = [trace["y"] for trace in part.figure["data"]]
            assert any(drawn) and "null" not in json.dumps(drawn), key
