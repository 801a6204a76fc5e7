"""The check on which the extremes rest knows each answer, and fails when there is none."""

import pytest

from runs.storage.home import Home
from tests.support import browsing as do
from tests.support.answers import answer_to_estimate, asks_for

pytestmark = pytest.mark.usefixtures("no_job_outlives_its_test")


@pytest.mark.extremes
def test_a_result_a_message_and_a_run_that_can_be_cancelled_are_answers(page, server, quick_run):
    home = Home(server.home)
    do.open_run(page, server, quick_run)
    assert answer_to_estimate(page, home) == "result"
    do.enter(page, "Sampler", "thin", 5000)
    assert answer_to_estimate(page, home, patience=0) == "cancelled"
    do.enter(page, "Sample window", "end", "2200")
    assert answer_to_estimate(page, home) == "message"


@pytest.mark.long
@pytest.mark.parametrize(
    ("withheld", "words"), [("estimate.n_clicks", "no reply"), ("poll.data", "no answer")]
)
def test_a_withheld_reply_fails(page, server, varx_run, withheld, words):
    do.open_run(page, server, varx_run, "varx")
    do.enter(page, "Sample window", "end", "2011-03")
    held = []
    page.route(
        "**/_dash-update-component*",
        lambda route: (
            held.append(route) if asks_for(route.request, withheld) else route.continue_()
        ),
    )
    with pytest.raises(AssertionError, match=words):
        answer_to_estimate(page, Home(server.home), limit=2 if words == "no reply" else 6)
    assert held
    for route in held:
        route.fulfill(status=204)
