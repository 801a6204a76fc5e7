import os
import shutil

import pytest
from playwright.sync_api import expect

from benchmarks.harness import chromium, find_chromium, serve
from runs.storage.home import Home

expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        if os.environ.get("CI"):
            pytest.fail("CI must run the browser tests, and Chromium is not installed")
        pytest.skip("needs Chromium on the PATH, or its path in CHROMIUM")
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def server(
    browser,
    tmp_path_factory,
    snapshot_home,
    monitor_run,
    quick_run,
    fci_run,
    history_run,
    ms_sbvar_run,
    stfm_run,
    varx_run,
):
    unfinished = shutil.ignore_patterns(".partial-*")
    home = shutil.copytree(
        snapshot_home, tmp_path_factory.mktemp("browser") / "home", ignore=unfinished
    )
    with serve(home, "--workers=2") as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture
def page(browser):
    """Fails its test if the browser logs an error or asks another host for anything."""
    # Animations would take the processor from the workers that a page is waiting for.
    context = browser.new_context(viewport={"width": 1440, "height": 900}, reduced_motion="reduce")
    faults = []
    context.set_default_timeout(60_000)
    local = ("http://127.0.0.1:", "blob:", "data:")
    context.on(
        "request", lambda request: request.url.startswith(local) or faults.append(request.url)
    )
    context.on("console", lambda message: message.type == "error" and faults.append(message.text))
    context.on("weberror", lambda error: faults.append(str(error.error)))
    yield context.new_page()
    context.close()
    assert faults == []


@pytest.fixture
def no_job_outlives_its_test(server):
    yield
    jobs = Home(server.home).jobs
    for job in jobs.active():
        jobs.cancel(job.id)
