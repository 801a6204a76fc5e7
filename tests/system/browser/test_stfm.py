"""The STFM's page in a real browser."""

import pytest
from playwright.sync_api import expect

from tests.support.browsing import download, enter, field, open_run, open_section, press, slide

pytestmark = pytest.mark.long


def test_groups_search_and_weight_choose_the_responses(page, server, stfm_run):
    open_run(page, server, stfm_run, "stfm")
    chart = page.locator("[data-chart=responses]")
    page.locator(".tool-group").get_by_text("Loans").click()
    expect(chart).to_contain_text("Business loans")
    page.locator(".tool-variables input[placeholder=Search]").fill("housing")
    page.get_by_role("option", name="Housing starts").click()
    expect(chart).not_to_contain_text("Business loans")
    page.keyboard.press("Escape")
    slide(page, "weight", "ArrowRight")
    expect(chart).to_contain_text("At a weight of 55%")
    assert "housing_starts,between" in download(page, "responses", "CSV data").read_text()


def test_the_priors_preview_their_episodes_before_any_estimate(page, server, stfm_run):
    open_run(page, server, stfm_run, "stfm")
    enter(page, "Sampler", "thin", 5000)
    open_section(page, "Priors")
    preview = page.locator("#preview p")
    expect(preview).to_contain_text("Stress in")
    before = preview.inner_text()
    enter(page, "Priors", "threshold_mean", 0.5)
    page.keyboard.press("Tab")
    expect(preview).not_to_have_text(before)
    press(page, "Cancel")
    expect(page.locator("#status")).to_contain_text("cancelled")
    enter(page, "Priors", "threshold_mean", 9)
    page.keyboard.press("Tab")
    expect(field(page, "threshold_mean")).to_contain_text("lies outside the data")
    expect(page.locator(".status-running")).to_have_count(0)
