"""The menu that offers a briefing in each format, and sending the file."""

import re
from collections.abc import Callable

import dash_mantine_components as dmc
from dash import html, set_props

from components.reports.content import Briefing
from components.reports.formats import FORMATS, check_format, write_briefing
from components.reports.single_chart import binary_file
from components.widgets.parts import icon, menu


def download_menu(which: str) -> dmc.Menu:
    """Offer the formats for a briefing. `which` is "standard", or "own" for the analyst's."""
    label = "Briefing" if which == "standard" else "Download"
    button = {"className": "primary", "id": f"{which}-briefing"}
    items = [dmc.MenuItem(name, id={f"{which}-format": suffix}) for suffix, name in FORMATS.items()]
    return menu(html.Span([icon("download"), label]), items, button, position="bottom-end")


def send(build: Callable[[], Briefing], suffix: str) -> None:
    check_format(suffix)
    briefing = build()
    content = write_briefing(briefing, suffix)
    stem = re.sub(r"\W+", "-", briefing.title.lower()).strip("-") or "briefing"
    set_props("download", {"data": binary_file(f"{stem}.{suffix}", content)})
    set_props("toast", {"children": None})
