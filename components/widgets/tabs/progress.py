"""Starting, following and cancelling a study."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from components.widgets.parts import card, notice, progress_bar, quiet_button
from runs.findings.wording import counted
from runs.studies.study import Study

_POLL_MILLISECONDS = 1000


def progress_properties(study: Study) -> dict[str, dict[str, Any]]:
    """Give what polling sets, by component id. A rebuilt card would lose a click on Cancel."""
    done = f"{len(study.finished)} of {len(study.members)} estimated"
    return {"study-text": {"children": done}, "study-progress": {"value": 100 * study.progress}}


def study_state(study: Study) -> list[Any]:
    """Sum up a study's state. Its tab is drawn again whenever this changes."""
    return [len(study.finished), any(one.busy for one in study.members)]


def study_card(study: Study, noun: str, title: str, subtitle: str, *content: Any) -> Any:
    busy, left = study_state(study)[1], study.outstanding
    label = f"Estimate {counted(len(left), noun)}"
    if len(study.finished) == len(study.members):
        label = f"Run {counted(len(left), noun)} longer"
    buttons = [
        dmc.Button(
            label, id="start-study", size="xs", display="none" if busy or not left else None
        ),
        quiet_button("Cancel", "stop-study", display=None if busy else "none"),
    ]
    properties = progress_properties(study)
    bar = [
        html.P(id="study-text", role="status", className="subtitle", **properties["study-text"]),
        progress_bar("study-progress", properties["study-progress"]),
    ]
    faults = list(dict.fromkeys(one.fault for one in study.members if one.fault))
    warnings = [notice("warning", f"A {noun} failed. {fault}") for fault in faults[:3]]
    return card(
        title,
        subtitle,
        html.Div([html.Div(bar, hidden=not busy), *warnings, *content], className="study"),
        dcc.Interval(id="study-poll", interval=_POLL_MILLISECONDS, disabled=not busy),
        dcc.Store(id="study-state", data=study_state(study)),
        action=html.Div(buttons, className="card-actions"),
    )
