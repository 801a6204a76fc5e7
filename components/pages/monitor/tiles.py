"""A tile for each model's reading."""

from typing import Any

from dash import get_relative_path, html

from components.pages.model.status import Banner
from components.pages.monitor.board_view import BoardView
from data_sources.frequency import Frequency
from runs.findings.wording import month, period_name
from runs.models.registry import MODELS
from runs.monitoring.board import ORDER
from runs.monitoring.readings import Reading
from runs.storage.job_table import Status
from runs.storage.series_listing import is_stale


def _job_text(board: BoardView, key: str) -> str:
    monitor = board.monitors[key]
    if board.fault(key):
        return board.fault(key)
    if monitor.job and monitor.job.status is Status.CANCELLED:
        return "Cancelled. Open the model to estimate it"
    if monitor.job and monitor.job.status is Status.COMPILING:
        return "Compiling its kernels. This happens once"
    return Banner.of(monitor.job).text


def _reading_lines(board: BoardView, reading: Reading) -> list[Any]:
    period = reading.period
    stale = not board.in_the_past and is_stale(reading.date, Frequency(f"{period}ly"))
    figure = [html.Span(reading.figure), html.Span(reading.state_name, className="state")]
    status: Any = "Counted" if reading.counts else "Not counted"
    if not reading.converged:
        status = [status, html.B(", not converged")]
    return [
        html.P(reading.kind.capitalize(), className="kind"),
        html.P(figure, className=f"value {reading.state}"),
        html.P([period_name(reading.date, period), html.B(", stale") if stale else None]),
        html.P(reading.trend),
        html.P(status, title=reading.why),
    ]


def _tile(board: BoardView, key: str) -> html.A:
    model, monitor, lines = MODELS[key], board.monitors[key], list[Any]()
    if key in board.readings:
        lines = _reading_lines(board, board.readings[key])
    elif key in board.signals:
        lines = [html.P(f"Its sample starts in {month(board.signals[key].table.index[0])}")]
    if text := _job_text(board, key):
        lines.append(html.P(text, className="job"))
    query = f"?run={monitor.run.id}" if monitor.run and monitor.current else ""
    content, address = [html.H2(model.acronym), *lines], get_relative_path(f"/{key}{query}")
    return html.A(content, href=address, title=model.question, className="tile")


def tiles(board: BoardView) -> list[html.A]:
    return [_tile(board, key) for key in ORDER]
