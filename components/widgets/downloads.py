"""The menu that offers a briefing in each format, and sending the file."""

import re
from collections.abc import Callable

import dash_mantine_components as dmc
from dash import html, set_props

from components.reports.content import Briefing
from components.reports.formats import FORMATS, check_format, write_briefing
from components.reports.single_chart import binary_file
from components.widgets.callbacks import toast
from components.widgets.parts import icon
from data_sources.errors import DataError
from estimation.errors import InputError


def download_menu(which: str) -> dmc.Menu:
    """`which` is standard or own."""
    label = "Briefing" if which == "standard" else "Download"
    as_button = {"component": "button", "className": "primary", "id": f"{which}-briefing"}
    target = dmc.MenuTarget(html.Span([icon("download"), label]), boxWrapperProps=as_button)
    items = [dmc.MenuItem(name, id={f"{which}-format": suffix}) for suffix, name in FORMATS.items()]
    return dmc.Menu([target, dmc.MenuDropdown(items)], position="bottom-end")


def send(build: Callable[[], Briefing], suffix: str) -> None:
    try:
        check_format(suffix)
        briefing = build()
        content = write_briefing(briefing, suffix)
    except (InputError, DataError) as error:
        toast(str(error), "error")
        return
    stem = re.sub(r"\W+", "-", briefing.title.lower()).strip("-") or "briefing"
    set_props("download", {"data": binary_file(f"{stem}.{suffix}", content)})
    set_props("toast", {"children": None})
