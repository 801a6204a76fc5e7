"""Every control at its extremes gives a result or a clear message, and no console error."""

import re
from contextlib import suppress

import pytest
from playwright.sync_api import TimeoutError, expect

import app
import stressboard
from components.model_page import results
from components.pages import MODEL_PAGES
from runs.home import Home
from runs.models import MODELS
from tests.support import browsing as do
from tests.support.files import QUICK, use_home
from tests.support.pages import view

pytestmark = pytest.mark.extremes

SHORT = {
    "fci": {"start": "2000", "state_starts": 1, "tolerance": 1e-5},
    "varx": {"replications": 50},
}
ANSWERED = "#form-message:not(:empty), .status-error, main:has(.status-idle):has(#stale[hidden])"


@pytest.fixture(params=MODELS)
def run(request, page, server):
    with use_home(server.home):
        found = stressboard.run(request.param, **SHORT.get(request.param, QUICK))
        do.open_run(page, server, found, request.param)
        yield found


def settle(page):
    page.wait_for_timeout(250)
    expect(page.locator("[data-dash-is-loading=true]")).to_have_count(0)
    expect(page.locator("#tab-content")).not_to_be_empty()
    assert not re.search(
        r"\b(nan|inf|Traceback|did not work|broke down)\b", page.inner_text("body")
    )


def extremes(about):
    if about.kind == "date":
        return ["1700", "2200"]
    if about.kind in ("number", "integer"):
        return [f"{bound:.12g}" for bound in about.bounds]
    return {"switch": ["flipped"], "choice": list(about.choices.values())}.get(
        about.kind, ["least"]
    )


def set_control(page, about, value):
    field = do.field(page, about.key)
    if about.kind == "switch":
        field.get_by_role("switch").click()
    elif about.kind in ("choice", "variable"):
        field.locator("input:not([type=hidden])").click()
        page.get_by_role(
            "option", name=value if about.kind == "choice" else None, exact=True
        ).last.click()
    elif about.kind == "variables":
        for _ in range(field.locator(".mantine-Pill-remove").count()):
            field.locator(".mantine-Pill-remove").last.dispatch_event("click")
    else:
        field.get_by_role("textbox").fill(value)
    page.keyboard.press("Escape")


def test_each_setting(page, server, run):
    key, home = run.record["model"], Home(server.home)
    for about in MODELS[key].spec.settings().values():
        for value in extremes(about):
            print(about.key, value)
            do.open_run(page, server, run, key)
            do.open_section(page, about.group)
            set_control(page, about, value)
            do.press(page, "Estimate")
            page.wait_for_timeout(600)
            with suppress(TimeoutError):
                page.locator(ANSWERED).first.wait_for(state="attached", timeout=10_000)
            if page.locator(".status-running").count():
                home.jobs.cancel(do.run_in_address(page))
            settle(page)
            if (shown := do.run_in_address(page)) != run.id and shown in home.runs:
                drawn = view(stressboard.load(shown))
                assert all(results_of(drawn, tab) for tab in MODEL_PAGES[key].tabs)


def results_of(drawn, tab):
    with app.server.test_request_context():
        return results.tab_content(MODEL_PAGES[drawn.run.record["model"]], drawn, tab)


def test_each_tool(page, run):
    for tab in MODEL_PAGES[run.record["model"]].tabs:
        do.open_tab(page, tab.label)
        settle(page)
        tools = page.locator(".tool:visible, .policy")
        for slider in tools.get_by_role("slider").all():
            for key in ("Home", "End"):
                slider.press(key)
                settle(page)
        for choice in tools.locator(".mantine-SegmentedControl-label, [role=switch]").all():
            choice.click()
            settle(page)
        for box in tools.locator(".mantine-TextInput-input").all():
            for text in ("1700", "2200-12", "x", ""):
                box.fill(text)
                box.press("Enter")
                settle(page)
