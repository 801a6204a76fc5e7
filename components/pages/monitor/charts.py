"""The monitor's charts."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from components.charts import drivers
from components.charts.base import Chart, Style
from components.charts.conditions import threshold_shapes
from components.charts.grid import figure
from components.charts.marks import banded_line, moment, time_panel
from components.charts.published import published_chart
from components.charts.timeline import timeline_chart
from components.pages.monitor.board_view import BoardView
from components.reports.content import Exhibit
from components.widgets.page_charts import changes_since
from components.widgets.view import View, publishers, source_line
from data_sources.catalogue.formulas import MissingSeriesError, evaluate
from data_sources.economies import economies
from data_sources.frequency import Frequency
from estimation.analysis.episodes import find_episodes
from estimation.errors import NothingYetError
from runs.findings.movement import MOVE_WEEKS
from runs.findings.scoring import chronology_name
from runs.findings.signal import LARGE_SHOCK, Signal, period_end
from runs.findings.wording import number, period_name
from runs.inputs.resolved import describe_series
from runs.models.registry import LEAD, MODELS
from runs.monitoring.sentences import movement_sentence
from runs.storage.home import Home

_YEARS_SHOWN = 10


def _index_view(board: BoardView) -> View:
    if LEAD.key not in board.readings:
        raise NothingYetError
    return board.views[LEAD.key]


def _marks(board: BoardView, style: Style) -> list[dict[str, Any]]:
    return [moment(board.day, style.palette.ink, "Date shown")] if board.in_the_past else []


def _index(board: BoardView) -> Chart:
    view = _index_view(board)
    style, index, last = view.style, view.table("index"), board.readings[LEAD.key].date
    shown = index["date"].between(last - pd.DateOffset(years=_YEARS_SHOWN), last)
    table = index.loc[shown, ["date", "value", "lower", "upper"]]
    traces = banded_line(table, "date", "Index", style.palette.ink, style, width=1.5)
    policies, threshold = board.signals[LEAD.key].policies, board.signals[LEAD.key].threshold
    panel = time_panel(traces, table["date"], style, shapes=threshold_shapes(policies, style))
    return Chart(
        "Financial conditions, week by week",
        "Standard deviations from average; higher is tighter"
        + (f". Stress starts at {number(threshold)}" if policies else ""),
        figure([panel], style, 168),
        table.assign(threshold=threshold),
    )


def _movers(board: BoardView) -> Chart:
    style = replace(_index_view(board).style, columns=min(board.columns, 2))  # half a page wide
    if board.moves is None:
        raise NothingYetError
    reading = board.readings[LEAD.key]
    chart = drivers.mover_chart(board.moves, MOVE_WEEKS, reading.date, style, most=6)
    if movement := board.verdict.movement:
        return replace(chart, finding=movement_sentence(movement, reading))
    return chart


def _spells(signal: Signal) -> list[tuple[str, pd.Timestamp, pd.Timestamp]]:
    trusted = signal.alarm[: signal.trusted_to]
    if pd.isna(signal.threshold):
        return []
    episodes = find_episodes(trusted.astype(float), 0.5)
    spans = [("sample", trusted.index[0], trusted.index[-1])]
    spans += [("signal", *span) for span in zip(episodes["start"], episodes["end"], strict=True)]
    back = pd.Timedelta(days=6 if signal.period == "week" else 0)
    return [(kind, start - back, period_end(end, signal.period)) for kind, start, end in spans]


def _timeline(board: BoardView) -> Chart:
    if not board.views:
        raise NothingYetError
    first = next(iter(board.views.values()))
    style = replace(first.style, period="month")
    name = chronology_name(first.run, board.policy.chronology)
    chronology = Home.from_environment().chronologies.load(name)
    rows = [
        (MODELS[key].acronym, *spell)
        for key, signal in board.signals.items()
        for spell in _spells(signal)
    ]
    rows.append(("Crises", "sample", pd.Timestamp(chronology.start), pd.Timestamp(chronology.end)))
    rows += [
        ("Crises", "crisis", pd.Timestamp(one.start), pd.Timestamp(one.end))
        for one in chronology.episodes
    ]
    note = (
        f"A signal is the index at or above its threshold, a probability above 50%, or a bad shock "
        f"of {LARGE_SHOCK:g} standard deviations or more. Crises are from the chronology "
        f"“{name}”, which ends in {chronology.end:%B %Y}."
    )
    table = pd.DataFrame(rows, columns=["model", "kind", "start", "end"])
    return replace(timeline_chart(table, _marks(board, style), style), note=note)


def _published_series() -> dict[str, tuple[pd.Series, list[Any]]]:
    """Give each stored benchmark's monthly values and source series, by its name."""
    available, found = Home.from_environment().available_series(), {}
    for key, name in (item for one in economies().values() for item in one.benchmarks.items()):
        with suppress(MissingSeriesError):
            found[name] = evaluate(key, Frequency.MONTHLY, available)
    return found


def _published(board: BoardView) -> Chart:
    view, found = _index_view(board), _published_series()
    own = view.table("index").set_index("date")["value"].resample("MS").mean()
    others = {name: values for name, (values, _) in found.items()}
    return published_chart(own, others, _marks(board, view.style), view.style)


def _news(board: BoardView) -> Chart:
    earlier = board.monitors[LEAD.key].previous
    if not earlier or board.in_the_past:
        raise NothingYetError
    return changes_since(_index_view(board), earlier.id)


CHARTS: dict[str, Callable[[BoardView], Chart]] = {
    "index": _index,
    "movers": _movers,
    "timeline": _timeline,
    "news": _news,
    "published": _published,
}


def provenance(board: BoardView, key: str) -> tuple[str, list[str]]:
    """Give a chart's source line, and the ids of its runs."""
    if key == "timeline":
        runs = [view.run for view in board.views.values()]
        named = publishers([one for run in runs for one in run.record["inputs"]])
        ends = "; ".join(
            f"{MODELS[model].acronym} {view.run.id}, to "
            + period_name(view.summary["date"], view.style.period)
            for model, view in board.views.items()
        )
        return f"Sources: {named}. Stressboard runs: {ends}.", [run.id for run in runs]
    run, earlier = board.views[LEAD.key].run, board.monitors[LEAD.key].previous
    if key == "news" and earlier:
        return f"{source_line(run)} Earlier run\u00a0{earlier.id}.", [run.id, earlier.id]
    if key == "published":
        used = describe_series(one for _, series in _published_series().values() for one in series)
        return f"{source_line(run)} Other indexes: {publishers(used)}.", [run.id]
    return source_line(run), [run.id]


def monitor_exhibit(board: BoardView, key: str, chart: Chart) -> Exhibit:
    source, runs = provenance(board, key)
    others = [view.run.id for view in board.views.values() if view.run.id not in runs]
    if others and not chart.finding:
        source, runs = f"{source} The finding also reads runs {', '.join(others)}.", runs + others
    names = {
        k: about.name for view in board.views.values() for k, about in view.run.variables.items()
    }
    warnings = (" ".join(found),) if (found := board.verdict.warnings) else ()
    finding = chart.finding or board.verdict.sentence
    return Exhibit(chart, "Monitor", finding, source, tuple(runs), warnings, names)
