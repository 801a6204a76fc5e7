"""A tile for each model's reading."""

from typing import Any

from dash import get_relative_path, html

from components.models.registry import MODEL_PAGES
from components.pages.model.status import Banner
from components.pages.monitor.board import ORDER, Board
from components.pages.monitor.readings import Reading
from data_sources.frequency import Frequency
from runs.findings.wording import month, period_name
from runs.storage.job_table import Status
from runs.storage.series_listing import is_stale

_STATES = {"stress": "Stress", "calm": "Calm", "borderline": "Borderline", "unclear": "Unclear"}
_SHOCK_STATES = {"stress": "Alarm", "calm": "No alarm"}


def state_name(reading: Reading) -> str:
    return (_SHOCK_STATES if reading.signal.kind == "shock" else _STATES)[reading.state]


def _job_text(board: Board, key: str) -> str:
    monitor = board.monitors[key]
    if board.fault(key):
        return board.fault(key)
    if monitor.job and monitor.job.status is Status.CANCELLED:
        return "Cancelled. Open the model to estimate it"
    if monitor.job and monitor.job.status is Status.COMPILING:
        return "Compiling its kernels. This happens once"
    return Banner.of(monitor.job).text


def _reading_lines(board: Board, key: str, reading: Reading) -> list[Any]:
    period, converged = reading.signal.period, board.views[key].run.record["converged"]
    stale = not board.in_the_past and is_stale(reading.date, Frequency(f"{period}ly"))
    figure = [html.Span(reading.figure), html.Span(state_name(reading), className="state")]
    return [
        html.P(reading.signal.kind.capitalize(), className="kind"),
        html.P(figure, className=f"value {reading.state}"),
        html.P([period_name(reading.date, period), html.B(", stale") if stale else None]),
        html.P(reading.trend),
        html.P("Converged" if converged else html.B("Not converged")),
    ]


def _tile(board: Board, key: str) -> html.A:
    page, monitor, lines = MODEL_PAGES[key], board.monitors[key], list[Any]()
    if key in board.readings:
        lines = _reading_lines(board, key, board.readings[key])
    elif key in board.signals:
        lines = [html.P(f"Its sample starts in {month(board.signals[key].table.index[0])}")]
    if text := _job_text(board, key):
        lines.append(html.P(text, className="job"))
    query = f"?run={monitor.run.id}" if monitor.run and monitor.current else ""
    return html.A(
        [html.H2(page.acronym), *lines],
        href=get_relative_path(f"/{key}{query}"),
        title=page.question,
        className="tile",
    )


def tiles(board: Board) -> list[html.A]:
    return [_tile(board, key) for key in ORDER]
