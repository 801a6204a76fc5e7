"""`/health`, for an operator or a container's check."""

import flask

from runs.storage.cluster_state import ClusterState
from runs.storage.health import problems
from runs.storage.home import Home


def _health() -> tuple[flask.Response, int]:
    home = Home.from_environment()
    found = problems(home)
    reply = flask.jsonify(
        status="failing" if found else "ok",
        problems=found,
        workers=len(ClusterState.read(home.path).workers),
    )
    reply.cache_control.no_store = True
    return reply, 503 if found else 200


def register(server: flask.Flask, prefix: str) -> None:
    for path in {"/health", f"{prefix}health"}:
        server.add_url_rule(path, "health", _health)
