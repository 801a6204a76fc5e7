"""Every control of a model's page, at its extremes, gives a result or a clear message."""

from itertools import product

import pytest
from playwright.sync_api import expect

import app
import stressboard
from components.models.registry import MODEL_PAGES
from components.pages.model import results
from runs.models.registry import MODELS
from runs.storage.home import Home
from tests.support import browsing as do
from tests.support.answers import answer_to_estimate
from tests.support.files import QUICK, use_home
from tests.support.pages import view

pytestmark = pytest.mark.extremes

SHORT = {
    "fci": {"start": "2000", "state_starts": 1, "tolerance": 1e-5},
    "varx": {"replications": 50},
}


@pytest.fixture(params=MODELS)
def run(request, page, server):
    with use_home(server.home):
        found = stressboard.run(request.param, **SHORT.get(request.param, QUICK))
        do.open_run(page, server, found, request.param)
        yield found


def extremes(about):
    if about.kind == "date":
        return ["1700", "2200"]
    if about.kind in ("number", "integer"):
        return [f"{bound:.12g}" for bound in about.bounds]
    return {"switch": ["flipped"], "choice": list(about.choices.values())}.get(
        about.kind, ["least"]
    )


def remove_pills(picker):
    for _ in range(picker.locator(".mantine-Pill-remove").count()):
        picker.locator(".mantine-Pill-remove").last.dispatch_event("click")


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
        remove_pills(field)
    else:
        field.get_by_role("textbox").fill(value)
    page.keyboard.press("Escape")


@pytest.mark.usefixtures("no_job_outlives_its_test")
def test_each_setting(page, server, run):
    key, home = run.record["model"], Home(server.home)
    for about in MODELS[key].spec.settings().values():
        for value in extremes(about):
            print(about.key, value)
            do.open_run(page, server, run, key)
            do.open_section(page, about.group)
            set_control(page, about, value)
            print(answer_to_estimate(page, home))
            do.settle(page)
            if (shown := do.run_in_address(page)) != run.id and shown in home.runs:
                drawn = view(stressboard.load(shown))
                assert all(results_of(drawn, tab) for tab in MODEL_PAGES[key].tabs)


def results_of(drawn, tab):
    with app.server.test_request_context():
        return results.tab_content(drawn, tab)


def test_each_tool(page, run):
    for tab in MODEL_PAGES[run.record["model"]].tabs:
        do.open_tab(page, tab.label)
        do.settle(page)
        tools = page.locator(".tool:visible, .policy")
        for slider in tools.get_by_role("slider").all():
            for key in ("Home", "End"):
                slider.press(key)
                do.settle(page)
        for choice in tools.locator(".mantine-SegmentedControl-label, [role=switch]").all():
            choice.click()
            do.settle(page)
        for box in tools.locator(".mantine-TextInput-input").all():
            do.type_extremes(page, box)
        for picker in tools.locator(".mantine-Select-input").all():
            do.choose_each(page, picker, most=3)
        for picker in tools.locator(".mantine-MultiSelect-root").all():
            fill_and_empty(page, picker)


def fill_and_empty(page, picker):
    picker.locator("input:not([type=hidden])").click()
    while page.get_by_role("option").count():
        before = picker.locator(".mantine-Pill-remove").count()
        page.get_by_role("option").nth(before % page.get_by_role("option").count()).click()
        if picker.locator(".mantine-Pill-remove").count() <= before:
            break
    page.keyboard.press("Escape")
    do.settle(page)
    remove_pills(picker)
    do.settle(page)


def test_no_tab_is_wider_than_a_phone_or_a_small_laptop(page, run):
    for width in (390, 1024):
        page.set_viewport_size({"width": width, "height": 900})
        for tab in MODEL_PAGES[run.record["model"]].tabs[::-1]:
            do.open_tab(page, tab.label)
            do.settle(page)


def test_presets_and_chronologies_by_any_name(page, server, fci_run):
    do.open_run(page, server, fci_run, "fci")
    do.open_tab(page, "Thresholds")
    for button, message, boxes in (
        ("Edit", "#chronology-message", ("From, row 1", "To, row 1", "Span from", "Span to")),
        ("Save these settings as a preset", "#preset-message", ("Description",)),
    ):
        dialog = page.get_by_role("dialog")
        for label, text in product(("Name", *boxes), do.EXTREME_TEXTS):
            print(label, text[:20])
            do.press(page, button)
            dialog.get_by_label("Name", exact=True).fill("Extreme")
            dialog.get_by_label(label, exact=True).fill(text)
            do.press(page, "Save")
            do.settle(page)
            if not page.locator(message).inner_text():
                expect(dialog).to_have_count(0)
            page.keyboard.press("Escape")
            expect(dialog).to_have_count(0)
