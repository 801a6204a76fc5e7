"""The Data page: what the series store holds."""

from typing import Any

import pandas as pd
from dash import html

from components.widgets import card, data_grid, plain_page
from runs.home import Home
from runs.series_listing import list_series, replaced_series

_COLUMNS: list[dict[str, Any]] = [
    {
        "field": "name",
        "headerName": "Name",
        "flex": 3,
        "minWidth": 220,
        "filter": True,
        "tooltipField": "name",
    },
    {"field": "id", "headerName": "Id", "flex": 1.5, "minWidth": 140, "filter": True},
    {"field": "frequency", "headerName": "Frequency", "minWidth": 110},
    {"field": "first_date", "headerName": "From", "minWidth": 116, "cellDataType": "text"},
    {"field": "last_date", "headerName": "To", "minWidth": 116, "cellDataType": "text"},
    {"field": "source", "headerName": "Source", "flex": 2, "minWidth": 190, "filter": True},
    {"field": "status", "headerName": "Status", "flex": 1.5, "minWidth": 160},
]


def data_page() -> Any:
    home = Home.from_environment()
    current = list_series(home)
    current["status"] = current["bundled"].map({True: "Bundled", False: "Imported"})
    table = pd.concat([current, replaced_series(home).assign(status="Bundled, replaced")])
    table = table.assign(
        name=table["name"].where(table["name"] != "", table["id"]),
        frequency=table["frequency"].str.capitalize(),
        **{
            key: pd.to_datetime(table[key]).dt.strftime("%Y-%m-%d")
            for key in ("first_date", "last_date")
        },
    ).sort_values(["id", "frequency"], kind="stable")
    imported = int((~current["bundled"]).sum())
    return plain_page(
        "Data",
        [
            "Add files from FRED, FRED-MD or FRED-QD with ",
            html.Code("stressboard data import FILE"),
            ". An imported series replaces the bundled one whole, and earlier versions are kept.",
        ],
        card(
            f"{len(current):,} series in use",
            f"{imported:,} imported and {len(current) - imported:,} from the bundled snapshot",
            data_grid(_COLUMNS, table.to_dict("records"), "max(360px, calc(100vh - 250px))"),
        ),
    )
