"""A run that reads the weekly index waits for it in plain sight, and both can be cancelled."""

import re

import pytest
from playwright.sync_api import expect

import stressboard
from benchmarks.harness import serve, wait_for
from runs.models.registry import MODELS
from runs.storage.home import Home
from tests.support import browsing as do
from tests.support.jobs import cancel_monitors

pytestmark = pytest.mark.long


def test_the_index_goes_first_and_the_run_follows(page, home):
    varx, store = MODELS["varx"], Home(home)
    varx.save_preset("Own", "", varx.build_spec("monitor", {"state": "weekly_index"}))
    with serve(home, "--workers=1") as server:
        cancel_monitors(home)
        page.goto(f"{server.url}/varx?preset=Own")
        expect(page.locator("#status-text")).to_contain_text("First estimating the weekly index")
        do.press(page, "Cancel")
        wait_for(lambda: not store.jobs.active())
        assert store.runs.ids() == []

        expect(page.locator("#status-text")).to_contain_text("cancelled")
        do.press(page, "Estimate")
        wait_for(lambda: any(job.model == "fci" for job in store.jobs.active()))
        page.reload()
        expect(page.locator("#finding")).to_contain_text("weekly index is low")
        expect(page).to_have_url(re.compile(r"run=[0-9a-f]{16}"))
        assert do.run_in_address(page) == stressboard.run("varx", "Own").id
    assert "Traceback" not in server.log.read_text()
