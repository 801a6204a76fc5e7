"""Telling a page that answers a press of Estimate from one that does not."""

import time
from contextlib import suppress

from playwright.sync_api import TimeoutError as NoReplyError

from runs.storage.job_table import Urgency
from tests.support.browsing import press, run_in_address

# Read in one go, since the page changes between two calls.
_STATE = """() => {
  const has = (selector) => document.querySelector(selector) !== null;
  const bar = document.querySelector("#status [role=progressbar]");
  return {
    message: has("#form-message:not(:empty)"),
    error: has(".status-error"),
    current: has("#status.status-idle") && has("#stale[hidden]"),
    loading: has("[data-dash-is-loading=true]"),
    status: document.querySelector("#status-text").textContent,
    progress: Number(bar?.getAttribute("aria-valuenow")),
    source: document.querySelector("[data-chart] footer")?.textContent ?? null,
  };
}"""


def asks_for(request, changed):
    """Say whether this is the callback that a change of a property, such as poll.data, starts."""
    posted = "_dash-update-component" in request.url
    return posted and changed in request.post_data_json["changedPropIds"]


def _has_result(state, home, run_id):
    waiting = any(job.urgency == Urgency.WAITED_FOR for job in home.jobs.active())
    drawn = state["source"] is None or run_id in state["source"]  # some runs have no first chart
    return state["current"] and drawn and run_id in home.runs and not (waiting or state["loading"])


def answer_to_estimate(page, home, limit=90, patience=10):
    """Press Estimate, and return "message", "error", "result" or "cancelled".

    A run that is still going after `patience` seconds is cancelled from the page, but only once
    its progress has been seen to rise. Anything else within `limit` seconds fails the test.
    """
    began, shares, cancelled = time.monotonic(), [], None
    try:
        with page.expect_response(
            lambda reply: asks_for(reply.request, "estimate.n_clicks"), timeout=1000 * limit
        ) as replied:
            press(page, "Estimate")
    except NoReplyError:
        raise AssertionError(f"Estimate got no reply within {limit} seconds.") from None
    assert replied.value.ok, f"Estimate got the status {replied.value.status}."

    while True:
        state, waited = page.evaluate(_STATE), time.monotonic() - began
        if state["message"] or state["error"]:
            return "message" if state["message"] else "error"
        if _has_result(state, home, run_in_address(page)):
            return "result"
        if cancelled and "was cancelled" in state["status"]:
            assert not home.jobs.get(cancelled).active
            return "cancelled"
        assert waited < limit, f"The page gave no answer within {limit} seconds: {state}"
        if state["status"].endswith("% done"):
            shares.append(state["progress"])
        if not cancelled and waited > patience and shares and shares[-1] > shares[0]:
            with suppress(NoReplyError):  # The button goes if the run finishes just now.
                job_id = run_in_address(page)
                page.locator("#cancel").click(timeout=5000)
                cancelled = job_id
        page.wait_for_timeout(200)
