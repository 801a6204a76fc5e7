"""The Briefings page: ordering and annotating the charts that were added, and downloading them."""

from dataclasses import replace
from datetime import date
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from components.reports.content import Briefing, Exhibit
from components.widgets.downloads import download_menu
from components.widgets.parts import (
    attributes,
    card,
    empty_state,
    menu,
    notice,
    plain_page,
    quiet_button,
    select,
)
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
    if box == "title":
        control = dmc.TextInput(**common)
    else:
        control = dmc.Textarea(autosize=True, minRows=2, **common)
    return html.Div([control, dcc.Store(id={"box": box, "as": "saved"}, data=value)])


def _item(store: BriefingStore, item: dict[str, Any], place: int, count: int) -> Any:
    exhibit = store.exhibit(item["id"])
    chart = exhibit["chart"]

    def button(label: str, action: str, disabled: bool = False) -> dmc.Button:
        named = attributes(aria_label=f"{label}: chart {place + 1}")
        identity = {"item": item["id"], "action-on": action}
        return quiet_button(label, identity, disabled=disabled, **named)

    buttons = [
        button("Up", "up", place == 0),
        button("Down", "down", place == count - 1),
        button("Remove", "remove"),
    ]
    # assets/downloads.js draws a picture of the chart, since dozens of live charts would be slow.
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
    if not (items := draft["items"]):
        return [
            empty_state("No chart yet. Choose “Add to the briefing” in any chart's Export menu.")
        ]
    return [_item(store, item, place, len(items)) for place, item in enumerate(items)]


def choices(store: BriefingStore) -> list[dict[str, str]]:
    return [
        {"value": key, "label": f"{draft['title']}, {counted(len(draft['items']), 'chart')}"}
        for key, draft in store.all().items()
    ]


def editor(store: BriefingStore, key: str | None) -> list[Any]:
    if not (draft := store.get(key or "")):
        advice = "Choose a briefing, or add a chart to a new one from any chart's Export menu."
        return [empty_state(advice)]
    confirm = dmc.MenuItem("Yes, delete this briefing", id={"briefings": "delete"})
    delete = menu("Delete", [confirm], {"className": "export"})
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
    hints = {"placeholder": "Choose a briefing", "nothingFoundMessage": "There is none yet"}
    picker = select("chosen-briefing", choices(store), key, w=360, aria_label="Briefing", **hints)
    return plain_page(
        "Briefings",
        "Charts that you add go to the one chosen here. The standard briefing is on the Monitor.",
        dmc.Group([picker, quiet_button("New briefing", {"briefings": "new"})], gap="xs"),
        html.Div(editor(store, key), id="briefing-editor", className="stack"),
        dcc.Store(id="briefing-query"),
    )
