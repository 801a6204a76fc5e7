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
_NEW_CHART = """(before) => {
  const card = document.querySelector("[data-chart]");
  const drawn = card?.querySelector(".js-plotly-plot")?._fullLayout?.uirevision ?? "";
  const footer = card?.querySelector("footer").innerText;
  return footer !== before && drawn.includes(footer?.match(/[0-9a-f]{16}/)[0]);
}"""
_TIME_REDRAW = """() => {
  const plot = document.querySelector("[data-chart=alarms] .js-plotly-plot");
  const read = () => [
    plot.querySelector(`.shapelayer [data-index="${plot.layout.shapes.length - 1}"]`).outerHTML,
    document.querySelector(".leads").textContent,
  ];
  const before = read();
  window.redrawn = new Promise((resolve) => addEventListener("keydown", ({ timeStamp }) => {
    const look = () => read().every((now, i) => now !== before[i])
      ? resolve(performance.now() - timeStamp) : requestAnimationFrame(look);
    look();
  }, { once: true, capture: true }));
}"""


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
    seconds = time.perf_counter() - began
    page.wait_for_selector(".field")
    return seconds


def _default_runs(page: Page, server: Server, name: str, section: str, limit: float) -> None:
    page.get_by_role("button", name=section).click()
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
    report(f"{name}, from the click to the result", statistics.median(seconds), "s", limit)


def _stored_runs(page: Page) -> None:
    """The seeds that `_default_runs` has just stored."""
    seconds = []
    for seed in (2, 3, 4, 2, 3):
        page.get_by_role("textbox", name="Seed").fill(str(seed))
        page.get_by_role("textbox", name="Seed").blur()
        page.wait_for_timeout(1000)
        before = page.inner_text("[data-chart] footer")
        began = time.perf_counter()
        page.get_by_role("button", name="Estimate").click()
        page.wait_for_function(_NEW_CHART, arg=before, polling=10)
        seconds.append(time.perf_counter() - began)
    report("A stored run on screen, asked for on the page", statistics.median(seconds), "s", 1)


def _redraws(page: Page) -> None:
    page.get_by_role("tab", name="Thresholds").click()
    page.wait_for_selector("[data-chart=alarms] .trace", state="attached")
    for name in ("Threshold", "Missed crisis"):
        slider, times = page.locator(".policy").get_by_role("slider", name=name, exact=True), []
        for key in ("Home", "End") * 4:
            page.wait_for_timeout(1200)
            page.evaluate(_TIME_REDRAW)
            slider.press(key)
            times.append(page.evaluate("window.redrawn"))
        report(
            f"Moving the slider “{name}”, until charts and counts are redrawn",
            statistics.median(times),
            "ms",
            200,
        )


def _comparison(page: Page) -> None:
    page.get_by_role("tab", name="Models").click()
    button = page.get_by_role("button", name="Estimate 10 more models")
    button.wait_for()
    began = time.perf_counter()
    button.click()
    page.get_by_role("cell", name="11", exact=True).wait_for(timeout=600_000)
    report("The table of eleven MS-SBVAR models", time.perf_counter() - began, "s", 180)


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
        _default_runs(page, server, "FASTVAR monitor", "Sampler", 15)
        _stored_runs(page)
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
        page.goto(f"{server.url}/fci")
        page.wait_for_selector(_DRAWN, timeout=120_000, state="attached")
        _default_runs(page, server, "Weekly index monitor", "Fitting", 5)
        _redraws(page)
        page.goto(f"{server.url}/ms-sbvar")
        page.wait_for_selector(_DRAWN, timeout=120_000, state="attached")
        _default_runs(page, server, "MS-SBVAR monitor", "Sampler", 15)
        _comparison(page)
        page.goto(f"{server.url}/stfm")
        page.wait_for_selector(_DRAWN, timeout=120_000, state="attached")
        _default_runs(page, server, "STFM monitor", "Sampler", 15)
        page.goto(f"{server.url}/varx")
        page.wait_for_selector(_DRAWN, timeout=120_000, state="attached")
        _default_runs(page, server, "VARX monitor", "Bootstrap", 2)


def main() -> None:
    if not find_chromium():
        print("Skipping the dashboard's benchmarks: Chromium is not installed.")
        return
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        _measure(browser, Path(folder))


if __name__ == "__main__":
    main()
