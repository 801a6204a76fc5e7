"""The form that adds or edits an economy, and its preview."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from components.charts.base import Style
from components.charts.economies import role_figure
from components.charts.theme import PALETTES
from components.widgets.callbacks import Data, theme_and_columns
from components.widgets.parts import card, drop_zone, notice, plot, quiet_button, simple_table
from data_sources.catalogue.derived import COMPOSITE
from data_sources.catalogue.formulas import Available
from data_sources.catalogue.indicators import read_indicator, stored_frequency
from data_sources.economies import Economy
from data_sources.economies.countries import countries
from data_sources.economies.live import live_series
from data_sources.economies.roles import ROLES, in_economy
from data_sources.errors import DataError
from data_sources.frequency import Frequency
from data_sources.providers import SOURCES
from estimation.errors import InputError
from runs.findings.wording import listed
from runs.models.registry import MODELS
from runs.monitoring.adding import cast_in, check_series, prospects, to_fetch
from runs.storage.economy_file import EconomyFile
from runs.storage.home import Home

_MOST_LISTED = 60


def series_choices(home: Home, chosen: Mapping[str, str]) -> list[dict[str, str]]:
    """List the series that can play a role, the newest imports first, and any still to fetch."""
    stored = [
        one
        for one in home.available_series().values()
        if one.frequency is not Frequency.ANNUAL and (not one.alias_of or one.id in chosen.values())
    ]
    names = {key: live_series()[key].name for key in chosen.values() if key in live_series()}
    names |= {
        one.id: one.name for one in sorted(stored, key=lambda one: one.retrieved, reverse=True)
    }
    names = dict.fromkeys(chosen.values(), "") | names
    return [
        {"value": key, "label": f"{name} ({key})" if name and name != key else key}
        for key, name in names.items()
    ]


def crises_text(file: EconomyFile) -> str:
    return "\n".join(f"{one['start']}, {one['end']}, {one['name']}" for one in file.crises)


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()


def typed_file(values: Data, series: Data, kept: Data) -> EconomyFile:
    """Read the form. What it has no box for, such as recessions, is `kept` from the file."""
    lines = (line.split(",", 2) for line in values["crises"].splitlines() if line.strip())
    crises = [
        dict(zip(("start", "end", "name"), map(str.strip, line), strict=False)) for line in lines
    ]
    cast = {role: chosen for role, chosen in series.items() if chosen}
    if not values["name"].strip():
        raise InputError("Give the economy a name, or pick a country.")
    key = values["key"].strip() or "-".join(re.findall(r"[a-z]+", _plain(values["name"])))[:24]
    if not key:
        raise InputError("Give the economy a key in Latin letters, such as se.")
    return EconomyFile.parse(kept | values | {"key": key, "crises": crises, "series": cast})


def _source_card(file: EconomyFile, editing: bool) -> Any:
    named = [{"value": code, "label": one.name} for code, one in countries().items()]
    box: dict[str, Any] = {"size": "xs", "debounce": 300}
    boxes = [
        dmc.Select(
            id={"economy-box": "country"},
            label="Country",
            placeholder="None of these",
            data=named,
            value=file.country or None,
            searchable=True,
            clearable=True,
            clearButtonProps={"aria-label": "No country"},
            size="xs",
        ),
        dmc.TextInput(id={"economy-box": "name"}, label="Name", value=file.name, **box),
        dmc.TextInput(
            id={"economy-box": "key"},
            label="Key, for addresses",
            placeholder="From the name",
            value=file.key,
            disabled=editing,
            **box,
        ),
    ]
    invitation = "Drop data files or an economy's file here, or "
    drop = drop_zone("economy-upload", invitation, "choose", multiple=True)
    about = "A country's series are fetched from the ECB, Eurostat, the OECD and the BIS"
    parts = (
        html.Div(boxes, className="form-row"),
        drop,
        html.Div(id="economy-receipt", className="stack"),
    )
    return card("1. Pick a country, or upload your files", about, *parts)


def _role_card(file: EconomyFile, choices: list[dict[str, str]]) -> Any:
    pickers = [
        dmc.Select(
            id={"role": key},
            label=role.label,
            placeholder=role.hint,
            data=[one for one in choices if one["value"] == file.series.get(key)],
            value=file.series.get(key),
            searchable=True,
            clearable=True,
            clearButtonProps={"aria-label": f"Clear {role.label}"},
            limit=_MOST_LISTED,
            nothingFoundMessage="No such series is stored",
            comboboxProps={"width": 360, "position": "bottom-start"},
            size="xs",
        )
        for key, role in ROLES.items()
    ]
    crises = dmc.Textarea(
        id={"economy-box": "crises"},
        label="Crises, one a line",
        description="Optional. If empty, the ESRB's for a country that has them.",
        placeholder="2008-09, 2010-10, Global financial crisis",
        value=crises_text(file),
        autosize=True,
        minRows=2,
        debounce=500,
        size="xs",
        mt="sm",
    )
    return card(
        "2. Match series to roles",
        "Any three or more will do",
        html.Div(pickers, className="roles"),
        crises,
    )


def panel(home: Home, edited: EconomyFile | None) -> Any:
    file = edited or EconomyFile("", "", {})
    choices = series_choices(home, file.series)
    buttons = [
        dmc.Button(
            "Save and open its Monitor" if edited else "Add it and open its Monitor",
            id={"economy-action": "save"},
            size="xs",
        ),
        quiet_button("Export its file", {"economy-action": "export"}),
    ]
    if edited:
        buttons.append(quiet_button("Remove…", {"economy-action": "ask"}))
    last = card(
        "3. Check, and add it" if not edited else "3. Check, and save it",
        "The stress indicators are derived, and each model that the series can carry is set up",
        html.Div(id="economy-message", role="alert"),
        dmc.Group(buttons, gap="xs", mb="sm"),
        html.Div(id="economy-preview", className="stack"),
    )
    steps = html.Div(
        [_source_card(file, bool(edited)), _role_card(file, choices)], className="stack"
    )
    return [
        html.Div([steps, last], id="economy-form"),
        dcc.Store(id="economy-series", data=choices),
        dcc.Store(id="economy-kept", data=file.document),
        dcc.Store(id="economy-edited", data=bool(edited)),
    ]


def _drawn(file: EconomyFile, available: Available, screen: Data) -> Any:
    series = {}
    with suppress(DataError):
        key = in_economy(file.key, COMPOSITE)
        composite = read_indicator(key, Frequency.MONTHLY, available)
        series[composite.name] = composite.values
    for role, series_id in file.series.items():
        if frequency := stored_frequency(series_id, available):
            series[f"{ROLES[role].label}, {frequency}"] = available[series_id, frequency].values
    theme, columns = theme_and_columns(screen)
    style = Style(PALETTES[theme], {}, columns=columns, given_economy=Economy.plain(file.key))
    series = {name: values for name, values in series.items() if len(values)}
    return plot(role_figure(series, style)) if series else None


def preview(home: Home, file: EconomyFile, screen: Data) -> list[Any]:
    check_series(file, home.available_series())
    available = cast_in(home, file)
    if coming := to_fetch(file, available):
        sources = listed(list(dict.fromkeys(SOURCES[live_series()[key].source] for key in coming)))
        text = f"{len(coming)} series will be fetched when you press the button, from: {sources}."
        return [notice("info", text), _drawn(file, available, screen)]
    rows = [
        (
            MODELS[one.model].acronym,
            html.Span(one.sentence, className="" if one.ready else "lacking"),
        )
        for one in prospects(file, available)
    ]
    table = html.Div(simple_table(("Model", "On these series"), rows, 2), className="prospects")
    return [table, _drawn(file, available, screen)]
