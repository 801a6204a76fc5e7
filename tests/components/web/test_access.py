"""The checks on a request, without a server."""

import flask

from components.web.access import protect
from runs.storage.deployment import Access


def test_an_app_that_is_served_by_other_means_still_answers_only_its_own_machine():
    app = flask.Flask(__name__)
    protect(app, Access(), [])
    replies = [
        app.test_client().get("/", environ_base={"REMOTE_ADDR": peer})
        for peer in ("127.0.0.1", "192.0.2.1")
    ]
    assert [reply.status_code for reply in replies] == [404, 403]
