"""The Data page: the stored series, uploads, and the publishers that they come from."""

from typing import Any

import dash
import dash_mantine_components as dmc

from components.pages.data import imports, listing, sources, upload
from components.widgets.parts import plain_page
from runs.storage.home import Home

_TABS = {"series": "Stored series", "upload": "Upload", "sources": "Refresh"}


def data_page(query: dict[str, str]) -> Any:
    home = Home.from_environment()
    panels = {
        "series": listing.panel(home),
        "upload": upload.panel(home),
        "sources": sources.panel(home),
    }
    labels = dmc.TabsList([dmc.TabsTab(label, value=key) for key, label in _TABS.items()])
    tabs = dmc.Tabs(
        [labels, *(dmc.TabsPanel(panel, value=key, pt=16) for key, panel in panels.items())],
        value=query["tab"] if query.get("tab") in _TABS else "series",
        keepMountedMode="display-none",  # Dash does not update what is not mounted
    )
    lead = (
        "What you upload or refresh replaces the bundled series whole, and every version is kept."
    )
    return plain_page("Data", lead, tabs)


def register(app: dash.Dash) -> None:
    for part in (listing, upload, imports, sources):
        part.register(app)
