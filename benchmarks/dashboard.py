"""The dashboard as an analyst meets it: a first start, a default run and a stored one."""

import statistics
import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import Browser, Page

from benchmarks.harness import Server, chromium, find_chromium, serve
from benchmarks.report import report
from runs.home import Home

_DRAWN = "[data-chart] .js-plotly-plot .main-svg .trace"


def _peak_megabytes(process: psutil.Process) -> float:
    status = Path(f"/proc/{process.pid}/status")
    if not status.exists():
        return process.memory_info().rss / 1e6
    return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def _seconds_to_draw(page: Page, address: str) -> float:
    page.goto("about:blank")
    began = time.perf_counter()
    page.goto(address, wait_until="commit")
    page.wait_for_function(f"document.querySelector('{_DRAWN}')", polling=10)
    return time.perf_counter() - began


def _default_runs(page: Page, server: Server) -> None:
    page.get_by_role("button", name="Sampler").click()
    runs, seconds = Home(server.home).runs, []
    for seed in (2, 3, 4):
        page.get_by_role("textbox", name="Seed").fill(str(seed))
        before, began = set(runs.ids()), time.perf_counter()
        page.get_by_role("button", name="Estimate").click()
        page.wait_for_selector(".status-running")
        page.wait_for_selector(".status-idle", state="attached", timeout=120_000)
        seconds.append(time.perf_counter() - began)
        (new,) = set(runs.ids()) - before
        if not runs.load(new).record["converged"]:
            print(f"The run with seed {seed} did not converge.")
    report("FASTVAR monitor, from the click to the result", statistics.median(seconds), "s", 15)


def _measure(browser: Browser, folder: Path) -> None:
    page, began = browser.new_page(), time.perf_counter()
    empty_cache = {"NUMBA_CACHE_DIR": str(folder / "kernels")}
    with serve(folder / "home", "--workers=2", environment=empty_cache) as server:
        page.goto(f"{server.url}/fastvar")
        page.get_by_text("Compiling the model's kernels").wait_for()
        report(
            "First start: the page says that kernels are compiling",
            time.perf_counter() - began,
            "s",
            10,
        )
        page.wait_for_selector(_DRAWN, timeout=600_000, state="attached")
        report("First start: FASTVAR on screen", time.perf_counter() - began, "s")
        _default_runs(page, server)
        peak = max(map(_peak_megabytes, server.workers()))
        report("Peak memory of a worker, compiling included", peak, "MB", 600)
        address = page.url
        _seconds_to_draw(page, address)  # the browser compiles its scripts for good on second use
        again = [_seconds_to_draw(page, address) for _ in range(7)]
        report("A stored run on screen, from its address", statistics.median(again), "s", 1)
        first = [_seconds_to_draw(browser.new_page(), address) for _ in range(3)]
        report(
            "A stored run on screen, in a browser with an empty cache",
            statistics.median(first),
            "s",
        )


def main() -> None:
    if not find_chromium():
        print("Skipping the dashboard's benchmarks: Chromium is not installed.")
        return
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        _measure(browser, Path(folder))


if __name__ == "__main__":
    main()
