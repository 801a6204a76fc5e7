"""How a model's page reacts."""

import dash

from components.model_page import (
    chronology_editor,
    form_events,
    job_events,
    policy_events,
    variant_events,
    view_events,
)


def register(app: dash.Dash) -> None:
    parts = (form_events, job_events, view_events, policy_events, variant_events, chronology_editor)
    for part in parts:
        part.register(app)
