"""The card that shows the workers and the queue."""

from typing import Any

import dash
from dash import Input, Output, dcc, html

from components.widgets.parts import card, notice, simple_table
from runs.findings.wording import counted
from runs.storage.cluster_state import SECONDS_BETWEEN_WRITES, ClusterState
from runs.storage.health import obstacle
from runs.storage.home import Home


def _card(_ticks: int = 0) -> Any:
    home = Home.from_environment()
    state, queue = ClusterState.read(home.path), len(home.jobs.active())
    where = f"On the Dask cluster at {state.scheduler}" if state.scheduler else "On this machine"
    rows = [(w.address, w.threads, w.tasks, f"{w.megabytes:,.0f} MB") for w in state.workers]
    table = simple_table(("Worker", "Threads", "Running", "Memory"), rows) if rows else None
    warning = notice("warning", problem) if (problem := obstacle(home)) else None
    jobs = counted(queue, "job") if queue else "no job"
    about = f"{where}, with {jobs} under way or waiting"
    return card(counted(len(rows), "worker"), about, warning, table)


def panel() -> Any:
    poll = dcc.Interval(id="workers-poll", interval=1000 * SECONDS_BETWEEN_WRITES)
    return html.Div([html.Div(_card(), id="workers"), poll])


def register(app: dash.Dash) -> None:
    app.callback(Output("workers", "children"), Input("workers-poll", "n_intervals"))(_card)
