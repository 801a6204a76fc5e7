"""The Briefings page: ordering and annotating the charts that were added, and downloading them."""

from dataclasses import replace
from datetime import date
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from components.reports.content import Briefing, Exhibit
from components.widgets.downloads import download_menu
from components.widgets.parts import attributes, card, icon, notice, plain_page, quiet_button
from estimation.errors import InputError
from runs.findings.wording import counted
from runs.storage.briefings import BriefingStore, Draft
from runs.storage.home import Home


def stored_briefing(store: BriefingStore, key: str) -> Briefing:
    draft = store.get(key)
    if not draft or not draft["items"]:
        raise InputError("This briefing has no chart. Add one from any chart's Export menu.")
    exhibits = [
        replace(Exhibit.from_data(store.exhibit(item["id"])), comment=item["comment"])
        for item in draft["items"]
    ]
    summary = tuple(line for line in draft["summary"].splitlines() if line.strip())
    return Briefing(draft["title"], date.today(), summary, tuple(exhibits))


def _text_box(box: str, label: str, value: str) -> html.Div:
    common = {"id": {"box": box}, "label": label, "value": value, "debounce": 300, "size": "xs"}
    control = (
        dmc.TextInput(**common)
        if box == "title"
        else dmc.Textarea(autosize=True, minRows=2, **common)
    )
    return html.Div([control, dcc.Store(id={"box": box, "as": "saved"}, data=value)])


def _item(store: BriefingStore, item: dict[str, Any], place: int, count: int) -> Any:
    exhibit = store.exhibit(item["id"])
    chart = exhibit["chart"]

    def button(label: str, action: str, disabled: bool = False) -> dmc.Button:
        named = attributes(aria_label=f"{label}: chart {place + 1}")
        return quiet_button(
            label, {"item": item["id"], "action-on": action}, disabled=disabled, **named
        )

    buttons = [
        button("Up", "up", place == 0),
        button("Down", "down", place == count - 1),
        button("Remove", "remove"),
    ]
    # A picture of the chart, drawn by assets/downloads.js. Dozens of live ones would be slow.
    picture = [
        html.Img(id={"thumbnail": item["id"]}, alt=f"{chart['title']}. {chart['subtitle']}"),
        dcc.Store(id={"thumbnail": item["id"], "of": "figure"}, data=chart["figure"]),
    ]
    words = [
        html.P([html.B(f"{exhibit['subject']}. "), exhibit["finding"]]),
        *(notice("warning", text) for text in exhibit["warnings"]),
        _text_box(item["id"], "Your comment", item["comment"]),
    ]
    return card(
        f"{place + 1}. {chart['title']}",
        chart["subtitle"],
        html.Div([html.Div(picture), html.Div(words, className="words")], className="exhibit"),
        html.Footer(exhibit["source"]),
        action=dmc.Group(buttons, gap=6, className="card-actions"),
    )


def item_cards(store: BriefingStore, draft: Draft) -> list[Any]:
    items = draft["items"]
    empty = "No chart yet. Choose “Add to the briefing” in any chart's Export menu."
    return [_item(store, item, place, len(items)) for place, item in enumerate(items)] or [
        html.Div([icon("empty"), html.P(empty)], className="empty")
    ]


def choices(store: BriefingStore) -> list[dict[str, str]]:
    return [
        {"value": key, "label": f"{draft['title']}, {counted(len(draft['items']), 'chart')}"}
        for key, draft in store.all().items()
    ]


def editor(store: BriefingStore, key: str | None) -> list[Any]:
    if not (draft := store.get(key or "")):
        advice = "Choose a briefing, or add a chart to a new one from any chart's Export menu."
        return [html.Div([icon("empty"), html.P(advice)], className="empty")]
    delete = dmc.Menu(
        [
            dmc.MenuTarget(
                "Delete", boxWrapperProps={"component": "button", "className": "export"}
            ),
            dmc.MenuDropdown(
                [dmc.MenuItem("Yes, delete this briefing", id={"briefings": "delete"})]
            ),
        ]
    )
    boxes = [_text_box(box, box.capitalize(), draft[box]) for box in ("title", "summary")]
    cover = card(
        "First page",
        "Charts are kept as they were on screen when you added them. Edits are saved as you type",
        html.Div(boxes, className="words"),
        action=dmc.Group([delete, download_menu("own")], gap="xs", className="card-actions"),
    )
    return [cover, html.Div(item_cards(store, draft), id="exhibits", className="stack")]


def briefings_page(query: dict[str, str]) -> Any:
    store = Home.from_environment().briefings
    key = query["briefing"] if store.get(query["briefing"]) else None
    picker = dmc.Select(
        id="chosen-briefing",
        data=choices(store),
        value=key,
        placeholder="Choose a briefing",
        nothingFoundMessage="There is none yet",
        allowDeselect=False,
        size="xs",
        w=360,
        **attributes(aria_label="Briefing"),
    )
    return plain_page(
        "Briefings",
        "Charts that you add go to the one chosen here. The standard briefing is on the Monitor.",
        dmc.Group([picker, quiet_button("New briefing", {"briefings": "new"})], gap="xs"),
        html.Div(editor(store, key), id="briefing-editor", className="stack"),
        dcc.Store(id="briefing-query"),
    )
