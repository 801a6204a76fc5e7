"""A run's page without a browser."""

import json
import re

from plotly.io.json import to_json_plotly

from components.models.registry import MODEL_PAGES
from components.widgets.view import View
from estimation.errors import InputError
from tests.support.files import use_home


def view(run, **options):
    return View(run._stored, MODEL_PAGES[run.record["model"]].options.parse(options))


def finding(run, **options):
    return MODEL_PAGES[run.record["model"]].finding(view(run, **options))


def assert_page_draws(run, explained=None, **options):
    """Every chart and block has only numbers, or gives a message that contains `explained`."""
    page = MODEL_PAGES[run.record["model"]]
    assert not re.search(r"\b(nan|inf)\b", repr(finding(run, **options)))
    for key in (key for tab in page.tabs for key in tab.content):
        if key not in page.own_charts and (key in page.charts or key.endswith("_status")):
            continue
        try:
            with use_home(run._stored.folder.parents[1]):
                part = (page.blocks.get(key) or page.charts[key])(view(run, **options))
        except InputError as error:
            assert explained and explained in str(error), (key, error)
            continue
        if key in page.blocks:
            assert not re.search(r"\b(nan|inf)\b", to_json_plotly(part)), key
        else:
            drawn = [trace["y"] for trace in part.figure["data"]]
            assert any(drawn) and "null" not in json.dumps(drawn), key
