"""The Track record page, and how it reacts."""

from dataclasses import replace
from typing import Any

import dash
import pandas as pd
from dash import Input, Output, State, ctx, dcc, html, no_update

from components.charts.base import Chart, Style
from components.charts.probability import calibration_chart, record_chart, score_chart
from components.charts.theme import PALETTES
from components.pages.record import tables
from components.reports.content import Exhibit
from components.reports.single_chart import COLUMNS, as_on_screen
from components.widgets.callbacks import Data, in_browser, set_all, theme_and_columns
from components.widgets.chart_card import chart_card, deliver
from components.widgets.parts import notice, select
from components.widgets.tabs.progress import progress_properties, study_card, study_state
from estimation.errors import InputError
from runs.findings.wording import month
from runs.models.registry import MODELS
from runs.monitoring.backtest import backtest_windows, month_ends
from runs.monitoring.board import board_of
from runs.monitoring.journal import journal
from runs.monitoring.record import POOL, Record, by_month, stored_record, usual_chronology
from runs.storage.health import obstacle
from runs.storage.home import Home
from runs.studies.window_batch import WindowBatch

_NAME = "backtest"
_WINDOWS_PER_DRAWING = 9  # The charts are drawn again each time that so many more are stored.


def _charts(home: Home, record: Record, screen: Data) -> dict[str, Chart]:
    theme, columns = theme_and_columns(screen)
    style, then = Style(PALETTES[theme], {}, columns=columns), record.pooled.reset_index()
    now = by_month(replace(board_of(home), policy=None).path)[then["date"].min() :].reset_index()
    given = pd.DataFrame(journal(home), columns=["date", "probability"]).dropna()
    given = by_month(given.set_index("date")).reset_index()
    charts = {
        "record": record_chart(then, now.drop_duplicates("date"), given, record.episodes, style)
    }
    if not record.fault:
        charts["scores"] = score_chart(record.scores, record.names, (POOL, *MODELS), style)
        charts["calibration"] = calibration_chart(record.calibration, style)
    return charts


def _source(record: Record) -> str:
    last = month(record.pooled.index[-1])
    return f"Source: Stressboard's backtest, to {last}. Episodes: “{record.chronology_name}”."


def _finding(record: Record | None) -> list[Any]:
    if not record:
        return [html.P("The probability has no track record here yet.", className="finding")]
    if record.fault:
        return [notice("warning", record.fault)]
    losses = record.losses or ["No yardstick that is stored did better, and no episode was missed."]
    caveats = [*record.warnings]
    if record.chronology_name == usual_chronology():
        caveats.append(
            "These episodes follow a rule that uses hindsight and five published series, the NFCI "
            "and the VIX among them. That flatters those, and the models, which share their inputs."
        )
    return [
        html.P(record.sentence, className="finding", id="finding"),
        html.Div([html.B("Where it loses"), html.Ul(list(map(html.Li, losses)))], id="losses"),
        html.P(" ".join(caveats), className="remarks"),
    ]


def _status(home: Home, batch: WindowBatch, begun: bool) -> Any:
    problem = obstacle(home) if batch.busy else ""
    card = study_card(
        batch,
        "window",
        "Bring the backtest up to date" if begun else "Run the backtest",
        "It replays every month's end on what was known then, in the background. From the start "
        "that takes up to ten minutes on two cores. What is done is kept",
        notice("warning", problem) if problem else None,
        name=_NAME,
    )
    return html.Div(card, hidden=not (batch.busy or batch.outstanding))


def _body(home: Home, record: Record | None, screen: Data) -> list[Any]:
    if not record:
        return [tables.journal_card(journal(home))]
    charts = _charts(home, record, screen)
    cards = {key: chart_card(key, chart, _source(record)) for key, chart in charts.items()}
    scored = []
    if not record.fault:
        pair = [cards["calibration"], tables.false_alarm_card(record)]
        scored = [tables.episode_card(record), cards["scores"], tables.score_card(record)]
        scored.append(html.Div(pair, className="paired"))
    return [
        cards["record"],
        *scored,
        tables.method_card(record),
        tables.journal_card(journal(home)),
    ]


def _batch(home: Home) -> WindowBatch:
    return backtest_windows(home, month_ends(home))


def _content(home: Home, chronology: str | None, screen: Data) -> list[Any]:
    record = stored_record(home, chronology)
    finding = html.Div(_finding(record), id="verdict")
    return [finding, _status(home, _batch(home), bool(record)), *_body(home, record, screen)]


def record_page(query: dict[str, str], screen: Data) -> Any:
    home, name = Home.from_environment(), query.get("chronology") or usual_chronology()
    home.chronologies.load(name)
    picker = select(
        "record-chronology", list(home.chronologies.all()), name, w=220, aria_label="Chronology"
    )
    return html.Main(
        [
            html.Header([html.H1("How often has it been wrong?"), picker], className="page-title"),
            html.Div(_content(home, name, screen), id="record", className="stack"),
            dcc.Store(id="record-query"),
            dcc.Store(id={"export-request": "record"}),
        ],
        className="monitor",
        id="content",
        tabIndex="-1",
    )


def redraw(chronology: str, screen: Data, address: Data) -> Any:
    query = {} if chronology == usual_chronology() else {"chronology": chronology}
    return _content(Home.from_environment(), chronology, screen or address["screen"]), query


def follow(
    start: int,
    stop: int,
    _ticks: int,
    drawn: list[Any],
    chronology: str,
    screen: Data,
    address: Data,
) -> Any:
    home, fired = Home.from_environment(), ctx.triggered_prop_ids.values()
    if start and f"start-{_NAME}" in fired:
        _batch(home).start(home)
    elif stop and f"stop-{_NAME}" in fired:
        _batch(home).cancel(home)
    done, busy = study_state(batch := _batch(home))
    if busy != drawn[1] or done - drawn[0] >= _WINDOWS_PER_DRAWING:
        return _content(home, chronology, screen or address["screen"])
    set_all(progress_properties(batch, _NAME))
    return no_update


def export(request: Data, chronology: str) -> None:
    home = Home.from_environment()
    record = stored_record(home, chronology)
    charts = _charts(home, record, {"columns": COLUMNS[request["size"]]}) if record else {}
    if not record or request["export"] not in charts:
        raise InputError("The data have changed since this chart was drawn. Load the page again.")
    chart, warnings = as_on_screen(charts[request["export"]], request), tuple(record.warnings)
    deliver(
        request,
        "record",
        Exhibit(chart, "Track record", record.sentence, _source(record), (), warnings),
    )


def register(app: dash.Dash) -> None:
    chosen, address = ("record-chronology", "value"), State("address", "data")
    app.callback(
        Output("record", "children"),
        Output("record-query", "data"),
        Input(*chosen),
        Input("screen", "data"),
        address,
    )(redraw)
    app.callback(
        Output("record", "children", allow_duplicate=True),
        Input(f"start-{_NAME}", "n_clicks"),
        Input(f"stop-{_NAME}", "n_clicks"),
        Input(f"{_NAME}-poll", "n_intervals"),
        State(f"{_NAME}-state", "data"),
        State(*chosen),
        State("screen", "data"),
        address,
    )(follow)
    app.callback(Input({"export-request": "record"}, "data"), State(*chosen))(export)
    in_browser(app, "writeQuery", Input("record-query", "data"))
