"""Twenty people browsing stored runs while a job runs, replayed from what one browser sends."""

import random
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from playwright.sync_api import Browser

from benchmarks.harness import Server
from benchmarks.report import report
from runs.models.registry import MODELS
from runs.planning.plan import plan_in, submit
from runs.storage.home import Home
from runs.storage.job_table import Urgency

_PEOPLE, _SECONDS = 20, 40
_SECONDS_READING = (3, 9)  # between two clicks
_TOUR = {
    "": (),
    "fastvar": ("Factor", "Responses", "Decomposition"),
    "fci": ("Drivers", "States"),
    "ms-sbvar": ("Responses", "History"),
    "stfm": ("Regimes", "Factors"),
    "varx": ("Shocks", "History"),
}


def _record_clicks(browser: Browser, server: Server) -> list[list[bytes]]:
    """Tour the pages in a browser, and record the requests that each click sends."""
    page, clicks = browser.new_page(), list[list[bytes]]()

    def keep(request: Any) -> None:
        if "_dash-update-component" in request.url:
            clicks[-1].append(request.post_data_buffer)

    page.on("request", keep)
    for path, tabs in _TOUR.items():
        clicks.append([])
        page.goto(f"{server.url}/{path}")
        page.wait_for_selector(".field" if path else "[data-chart=timeline]")
        page.wait_for_timeout(1000)
        for tab in tabs:
            clicks.append([])
            page.get_by_role("tab", name=tab, exact=True).click()
            page.wait_for_timeout(700)
    page.close()
    return clicks


def _browse(server: Server, clicks: list[list[bytes]], person: int) -> list[float]:
    """Replay one person's clicks, and give each request's seconds, or infinity if it failed."""
    rng, times, ends = random.Random(person), [], time.monotonic() + _SECONDS
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    address, headers = f"{server.url}/_dash-update-component", {"Content-Type": "application/json"}
    time.sleep(rng.uniform(0, _SECONDS_READING[1]))
    while time.monotonic() < ends:
        for body in rng.choice(clicks):
            began = time.perf_counter()
            try:
                opener.open(urllib.request.Request(address, body, headers), timeout=30).read()
                times.append(time.perf_counter() - began)
            except OSError:
                times.append(np.inf)
        time.sleep(min(rng.uniform(*_SECONDS_READING), max(0, ends - time.monotonic())))
    return times


def measure(browser: Browser, server: Server) -> None:
    clicks, home, model = _record_clicks(browser, server), Home(server.home), MODELS["fastvar"]
    plan = plan_in(home, model, model.build_spec("monitor", {"thin": 2000}))
    submit(home.jobs, plan, Urgency.BATCH)
    with ThreadPoolExecutor(_PEOPLE) as pool:
        times = np.concatenate(list(pool.map(lambda i: _browse(server, clicks, i), range(_PEOPLE))))
    home.jobs.cancel(plan.id)
    slow = float(np.quantile(times, 0.95, method="higher"))
    report(f"Twenty people beside a job: 95% of {len(times)} requests within", slow, "s", 0.5)
    report("  failed", int(np.isinf(times).sum()), "", 0)
