"""How a model's page reacts."""

import dash

from components.model_page import (
    chronology_editor,
    form_events,
    job_events,
    policy_events,
    view_events,
)


def register(app: dash.Dash) -> None:
    for part in (form_events, job_events, view_events, policy_events, chronology_editor):
        part.register(app)
