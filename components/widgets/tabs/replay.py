"""The Replay tab: what the model would have said at the time."""

from dataclasses import replace
from typing import Any

import pandas as pd
from dash import html

from components.charts.base import Chart
from components.charts.replay import replay_chart, window_chart
from components.widgets.page_definition import Tab
from components.widgets.tabs.progress import study_card
from components.widgets.view import View
from estimation.errors import NothingYetError
from runs.findings.wording import counted, number, percent, period_name
from runs.storage.home import Home
from runs.studies.replay import inclusion_by_window, replay_study, replay_table
from runs.studies.study import Study

_WINDOWS = ("replay_start", "replay_end")
INDEX_TAB = Tab("replay", "Replay", ("replay_status", "replay"), (*_WINDOWS, "band"))
PROBABILITY_TAB = Tab(
    "replay", "Replay", (*INDEX_TAB.content, "windows"), (*_WINDOWS, "cutoff", "band")
)


def study(view: View) -> Study:
    return replay_study(Home.from_environment(), view.run, view.options)


def _is_index(view: View) -> bool:
    return bool(view.run.record["model"] == "fci")


def _table(view: View, found: Study) -> pd.DataFrame:
    if not found.finished:
        raise NothingYetError
    if not _is_index(view):
        return replay_table(found, view.options.cutoff)
    chronology = Home.from_environment().chronologies.load(view.options.chronology)
    policy = view.options
    if policy.signal not in (None, "index"):  # a threshold for another signal has other units
        policy = policy.model_copy(update={"threshold": None})
    return replay_table(found, (chronology, policy))


def replay_sentence(view: View, found: Study) -> str:
    table, total = _table(view, found), len(found.members)

    def when(row: pd.Series) -> str:
        return period_name(row["date"], view.style.period)

    def size(value: float) -> str:
        return number(value) if _is_index(view) else percent(value)

    lower = view.style.band_columns[0]
    # A window that is still to come could hold an earlier warning.
    leading = next((i for i, one in enumerate(found.members) if not one.run), total)
    alarms = table[:leading][table["alarm"][:leading]]
    if alarms.empty:
        text = f"None of the {total} windows gave a warning."
        if leading < total:
            text = f"{len(table)} of the {total} windows are estimated, too few to date a warning."
    else:
        first = alarms.iloc[0]
        opening = "The first warning came with the data to"
        if first.name == 0:
            opening = "The warning was already on in the first window, with the data to"
        text = (
            f"{opening} {when(first)}: the reading was {size(first['value'])} then, against a "
            f"threshold of {size(first['threshold'])}, and is {size(first['final'])} on the full "
            "sample."
        )
        clear = alarms[alarms[lower] > alarms["threshold"]]
        if clear.empty:
            text += f" Its {view.style.band}% band has not cleared the threshold."
        elif clear.index[0] != first.name:
            text += f" Its {view.style.band}% band first cleared it in {when(clear.iloc[0])}."
    if leading == total:
        widest = table.iloc[int((table["value"] - table["final"]).abs().argmax())]
        text += (
            f" Hindsight matters most for {when(widest)}: {size(widest['value'])} then, and "
            f"{size(widest['final'])} now."
        )
    if unsure := int((~table["converged"]).sum()):
        text += f" Provisional, as {counted(unsure, 'window')} did not converge."
    return text + " The full sample's run has not converged." * (not found.base.record["converged"])


def _status(view: View) -> Any:
    found = study(view)
    return study_card(
        found,
        "window",
        "What would it have said at the time?",
        "The model is estimated again at each month's end, on nothing later. The data are today's, "
        "so revisions and delays in publication play no part",
        html.P(replay_sentence(view, found), className="support") if found.finished else None,
    )


def _replay(view: View) -> Chart:
    found = study(view)
    chart = replay_chart(_table(view, found), _is_index(view), view.style)
    return replace(chart, finding=replay_sentence(view, found))


def _windows(view: View) -> Chart:
    found = study(view)
    sentence = replay_sentence(view, found)
    return replace(window_chart(inclusion_by_window(found), view.style), finding=sentence)


INDEX_CHARTS = {"replay": _replay}
PROBABILITY_CHARTS = INDEX_CHARTS | {"windows": _windows}
BLOCKS = {"replay_status": _status}
