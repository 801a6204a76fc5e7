"""The standard briefing: the monitor's finding and charts, and each model's main one."""

from datetime import date

from components.models.registry import MODEL_PAGES
from components.pages.monitor import verdict
from components.pages.monitor.board import Board
from components.pages.monitor.charts import CHARTS, monitor_exhibit
from components.pages.monitor.tiles import state_name
from components.reports.content import Briefing, Exhibit
from components.widgets.export import as_on_screen
from components.widgets.page_charts import draw, exhibit_of
from estimation.errors import InputError, NotApplicableError
from runs.findings.wording import in_sentence, month, period_name

_MODEL_CHARTS = {
    "fastvar": ("regime", "responses"),
    "ms-sbvar": ("regime", "responses"),
    "stfm": ("responses",),
    "varx": ("responses",),
}


def _readings(board: Board) -> str:
    return " ".join(
        f"{MODEL_PAGES[key].acronym}, {period_name(one.date, one.signal.period)}: "
        f"{one.signal.kind} {one.figure}, {in_sentence(state_name(one))}."
        for key, one in board.readings.items()
    )


def _contents(board: Board) -> list[tuple[str, str]]:
    contents = [("monitor", key) for key in CHARTS]
    if board.in_the_past:  # the models' own findings speak of the latest data
        return contents
    return contents + [
        (model, key)
        for model, keys in _MODEL_CHARTS.items()
        for key in keys
        if model in board.views and key in board.views[model].run.record["tables"]
    ]


def _exhibit(board: Board, subject: str, key: str) -> Exhibit:
    if subject == "monitor":
        return monitor_exhibit(board, key, as_on_screen(CHARTS[key](board), {}))
    page, view = MODEL_PAGES[subject], board.views[subject]
    return exhibit_of(page, view, as_on_screen(draw(page, view, key), {}))


def standard_briefing(board: Board) -> Briefing:
    if not board.readings:
        raise InputError("No model has a reading to brief on. Wait for the Monitor to fill in.")
    exhibits, omissions = list[Exhibit](), list[str]()
    for subject, key in _contents(board):
        try:
            exhibits.append(_exhibit(board, subject, key))
        except NotApplicableError:
            continue
        except InputError as error:
            omissions.append(f"A chart is left out. {error}")
    summary = verdict.headline(board), verdict.support(board), _readings(board)
    return Briefing(
        f"Financial stress, {month(board.day)}",
        date.today(),
        tuple(filter(None, (*summary, " ".join(verdict.warnings(board)), *omissions))),
        tuple(exhibits),
    )
