import pytest
from playwright.sync_api import expect

from tests.support import browsing as do

pytestmark = pytest.mark.long


def test_an_analyst_decomposes_an_episode_and_then_the_whole_sample(page, server, monitor_run):
    do.open_run(page, server, monitor_run)
    do.open_tab(page, "Decomposition")
    for episode, shocks in (
        ("Global financial crisis", "shocks since November 2007"),
        ("The whole sample", "shocks of the last 24 months"),
    ):
        page.locator("#episode").click()
        page.get_by_role("option", name=episode).click()
        expect(page.locator("[data-chart=history]")).to_contain_text(shocks)
        do.settle(page)
