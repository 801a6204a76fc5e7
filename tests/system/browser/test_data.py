"""The Data page in a real browser: uploads, one's own preset, and a refresh from fake services."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.harness import serve, wait_for
from runs.models.registry import MODELS
from runs.planning.plan import plan_in
from runs.storage.home import Home
from tests.support.browsing import drawn, field, open_run, open_section, open_tab, press
from tests.support.files import use_home
from tests.support.services import fake_services

pytestmark = pytest.mark.long


def upload(page, name, text):
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode("cp1252")}
    page.locator("#upload input").set_input_files(file)


def semicolon_file():
    months = pd.date_range("1990", "2019-12", freq="MS")[::-1]
    values = 100 * np.exp(np.random.default_rng(0).normal(0, 0.01, len(months)).cumsum())
    rows = [
        f"{m:%d.%m.%Y};{v:.2f}".replace(".", ",").replace(",", ".", 2)
        for m, v in zip(months, values, strict=True)
    ]
    return "\n".join(["Immobilienpreise für die Sitzung", "", "Datum;<i>Häuser</i>", *rows])


def test_a_semicolon_file_is_previewed_stored_put_in_a_model_and_kept_as_a_preset(
    page, server, varx_run
):
    page.goto(f"{server.url}/data?tab=upload")
    upload(page, "häuser.csv", semicolon_file())
    expect(page.locator("#upload-grid")).to_contain_text("<i>Häuser</i>Monthly1990-01-01")
    assert not any("Häuser" in key for key, _ in Home(server.home).available_series())
    press(page, "Store 1 series")
    expect(page.locator("#understood")).to_contain_text("Stored 1 series from häuser.csv")
    open_tab(page, "Stored series")
    page.get_by_role("textbox", name="Search the series").fill("häuser")
    expect(page.locator("#series-grid .ag-row")).to_have_count(1)
    page.locator("#series-grid .ag-cell").first.click()
    expect(page.locator("#series-heading")).to_have_text("<i>Häuser</i>")

    open_run(page, server, varx_run, "varx")
    page.get_by_role("textbox", name="Start", exact=True).fill("")
    page.get_by_role("textbox", name="End", exact=True).fill("2019-12")
    open_section(page, "Variables")
    field(page, "variables").locator("input:not([type=hidden])").fill("häuser logs")
    page.get_by_role("option", name="<i>Häuser</i>, in logs").click()
    page.keyboard.press("Escape")
    press(page, "Estimate")
    expect(page.locator("[data-chart=responses] .main-svg").nth(1)).to_contain_text("<i>Häuser</i>")

    press(page, "Save these settings as a preset")
    page.get_by_role("textbox", name="Name", exact=True).fill("With houses")
    press(page, "Save")
    expect(page.locator("#preset")).to_have_value("With houses")
    page.goto(f"{server.url}/varx?preset=With+houses")
    expect(drawn(page).first).to_be_attached()
    expect(page.locator("[data-chart=responses]")).to_contain_text("Data to December 2019")


def test_an_ambiguous_file_names_the_setting_that_resolves_it(page, server):
    page.goto(f"{server.url}/data?tab=upload")
    upload(page, "rates.csv", "date,RATE\n01/02/2024,1\n02/02/2024,2\n03/02/2024,3\n04/02/2024,4\n")
    expect(page.locator("#understood")).to_contain_text("day-first or month-first")
    page.get_by_label("Dates").first.click()
    page.get_by_role("option", name="Month first").click()
    expect(page.locator("#upload-grid")).to_contain_text("Monthly2024-01-01")
    press(page, "Discard")
    expect(page.locator("#understood")).to_be_empty()
    assert ("RATE", "monthly") not in Home(server.home).available_series()


def test_an_upload_warns_of_what_it_replaces_and_is_undone(page, server):
    page.goto(f"{server.url}/data?tab=upload")
    upload(page, "mine.csv", "date,HOUST\n2020-01,1\n2020-02,2\n2020-03,4\n2020-04,3\n")
    expect(page.locator("#understood [role=alert]")).to_contain_text("far beyond a revision")
    press(page, "Store 1 series")
    expect(page.locator("#understood")).to_contain_text("Replaced HOUST (monthly)")
    assert not Home(server.home).available_series()["HOUST", "monthly"].bundled
    page.locator("#imports tr", has_text="mine.csv").get_by_role("button").click()
    expect(page.locator("#understood")).to_contain_text("Restored: HOUST")
    expect(page.locator("#imports tr", has_text="mine.csv")).to_contain_text("Undone")
    assert Home(server.home).available_series()["HOUST", "monthly"].bundled


@pytest.fixture
def connected(tmp_path, browser):
    with (
        fake_services() as services,
        serve(tmp_path / "live", environment=services.environment) as running,
    ):
        yield running, services
    assert "Traceback" not in running.log.read_text()


def test_a_refresh_shows_its_progress_survives_a_failing_source_and_queues_the_monitors(
    page, connected
):
    server, services = connected
    services.fail("/fsi.csv", "html")
    page.goto(f"{server.url}/data?tab=sources")
    expect(page.locator("#source-table")).to_contain_text("Never")
    assert services.requests == []

    press(page, "Check sources")
    expect(page.locator("#fetch-text")).to_contain_text("9 of 10 sources")
    expect(page.locator("#source-table")).to_contain_text(
        "Does not workThe service sent a web page"
    )

    page.get_by_role("textbox", name="FRED id").fill("T10YIE")
    press(page, "Add")
    expect(page.locator("#fetch-text")).to_contain_text("T10YIE is stored")
    press(page, "Refresh now")
    expect(page.locator("#fetch-text")).to_contain_text("Fetching")
    expect(page.locator("#fetch-text")).to_contain_text("Not all could be fetched from: OFR")
    # A refresh replaces each check, but for the sources that no economy uses.
    only_checked = page.locator("#source-table tr", has_text="Works").locator("td:first-child")
    expect(only_checked).to_have_text(["Eurostat", "OECD", "BIS"])
    home = Home(server.home)
    with use_home(server.home):
        plans = {
            key: plan_in(home, one, one.build_spec("monitor", {})) for key, one in MODELS.items()
        }
    assert all(home.jobs.get(plan.id) for plan in plans.values())
    assert "EBP" in {one["series"] for one in plans["varx"].resolved.sources}

    # A schedule counts from the last refresh, so move that back.
    asked = home.jobs.get("refresh").attempt
    with home.jobs._open() as connection:
        connection.execute("UPDATE jobs SET submitted = submitted - 86400 WHERE id = 'refresh'")
    services.fail("/", "hang")
    page.get_by_label("Refresh automatically").first.click()
    page.get_by_role("option", name="Every day").click()
    wait_for(lambda: home.jobs.get("refresh").attempt > asked, 60)
    page.reload()
    press(page, "Cancel")
    expect(page.locator("#fetch-text")).to_contain_text("Cancelled")
