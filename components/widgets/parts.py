"""Small pieces that several pages use."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import html

from runs.findings.finding import KeyFigure

GRAPH_CONFIG: Any = {
    "displayModeBar": False,
    "showSendToCloud": False,
    "showTips": False,
    "doubleClick": "reset",
}
_GRID_THEME = {"function": "stressboardGridTheme(themeQuartz)"}


def attributes(**values: str) -> dict[str, Any]:
    """For names that are no Python identifiers: `aria_label` becomes `aria-label`."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def icon(name: str, address: str | None = None) -> html.Span:
    """Draw one of assets/icons, or the picture at an address, in the colour of the text."""
    style = {"maskImage": f'url("{address}")'} if address else None
    return html.Span(className=f"icon icon-{name}", style=style, **attributes(aria_hidden="true"))


def card(title: Any, subtitle: Any, *content: Any, action: Any = None, **more: Any) -> html.Section:
    heading = html.Div([html.H2(title), html.P(subtitle, className="subtitle")])
    return html.Section([html.Header([heading, action]), *content], className="card", **more)


def notice(kind: str, *content: Any, action: Any = None) -> html.Div:
    """`kind` is info, warning or error."""
    return html.Div(
        [icon("info" if kind == "info" else "warning"), html.Div(list(content)), action],
        className=f"notice notice-{kind}",
        role="status" if kind == "info" else "alert",
    )


def simple_table(
    columns: Sequence[str], rows: Iterable[Sequence[Any]], text_columns: int = 1
) -> Any:
    """For a few rows. Columns after the first `text_columns` hold numbers."""

    def cells(cell: Any, values: Sequence[Any]) -> html.Tr:
        return html.Tr(
            [cell(v, className="number" if i >= text_columns else "") for i, v in enumerate(values)]
        )

    table = html.Table(
        [html.Thead(cells(html.Th, columns)), html.Tbody([cells(html.Td, row) for row in rows])]
    )
    return html.Div(table, className="simple-table", tabIndex="0")


def number_column(field: str, header: str, shown_as: str) -> dict[str, Any]:
    """For `data_grid`, with a d3 format."""
    formatter = f"params.value == null ? '–' : d3.format('{shown_as}')(params.value)"
    return {
        "field": field,
        "headerName": header,
        "type": "numericColumn",
        "valueFormatter": {"function": formatter},
    }


def data_grid(
    columns: Sequence[Mapping[str, Any]],
    rows: Sequence[Mapping[Any, Any]],
    height: str,
    identity: str = "",
    selectable: bool = False,
) -> dag.AgGrid:
    """For many rows, with sorting and filters."""
    selection = {"mode": "singleRow", "checkboxes": False, "enableClickSelection": True}
    return dag.AgGrid(
        **({"id": identity} if identity else {}),
        columnDefs=list(columns),
        rowData=list(rows),
        defaultColDef={
            "flex": 1,
            "minWidth": 96,
            "resizable": True,
            "wrapText": True,
            "autoHeight": True,
        },
        dashGridOptions={
            "theme": _GRID_THEME,
            "enableCellTextSelection": True,
            "singleClickEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
            **({"rowSelection": selection} if selectable else {}),
        },
        style={"height": height},
    )


def quiet_button(label: Any, identity: Any, **more: Any) -> dmc.Button:
    return dmc.Button(label, id=identity, variant="default", size="xs", **more)


def plain_page(title: str, lead: Any, *content: Any) -> html.Main:
    return html.Main(
        [html.Header([html.H1(title), html.P(lead, className="lead")]), *content],
        className="plain-page",
        id="content",
        tabIndex="-1",
    )


def key_figures(figures: Iterable[KeyFigure]) -> list[html.Div]:
    """The items of a description list."""
    return [
        html.Div(
            [
                html.Dt(figure.label),
                html.Dd(figure.value, className=f"value {figure.tone}"),
                html.Dd(figure.detail, className="detail"),
            ]
        )
        for figure in figures
    ]
