"""How a model's page reacts."""

import dash

from components.models.registry import MODEL_PAGES
from components.pages.model import (
    chronology_editor,
    form_events,
    job_events,
    policy_events,
    preset_editor,
    study_events,
    view_events,
)
from components.widgets.tabs import decomposition


def register(app: dash.Dash) -> None:
    events = (form_events, job_events, view_events, policy_events, study_events)
    for part in (*events, chronology_editor, preset_editor, decomposition):
        part.register(app)
    for page in MODEL_PAGES.values():
        page.register(app)
