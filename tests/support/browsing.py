"""What an analyst does on a model's page."""

import http.client
import io
import json
import re
from contextlib import closing
from urllib.parse import parse_qs, urlparse

from playwright.sync_api import expect
from pptx import Presentation

from benchmarks.harness import wait_for

JSON = {"Content-Type": "application/json"}
EXTREME_TEXTS = ("1700", "2200-12", "0001-01-01", "9999-12-31", "../*?[(<b>", "W" * 5000, " ", "")
_BROKEN = re.compile(r"\b(nan|NaN|NaT|inf|undefined|Traceback|did not work|broke down)\b")


def open_run(page, server, run, model="fastvar"):
    page.goto(f"{server.url}/{model}?run={run.id}")
    expect(drawn(page).first).to_be_attached()


def drawn(page, chart=None):
    return page.locator(f"[data-chart{f'={chart}' if chart else ''}] .main-svg :is(.trace, .hm)")


def run_in_address(page):
    return parse_qs(urlparse(page.url).query)["run"][0]


def wait_for_the_finished_run(page):
    """A preview has the same finding, but is not stored and is about to be redrawn."""
    expect(page.locator("[data-chart] footer").first).to_contain_text(run_in_address(page))


def field(page, key):
    return page.locator(f"[data-setting={key}]")


def open_section(page, name):
    header = page.locator(".controls").get_by_role("button", name=name).first
    if header.get_attribute("aria-expanded") != "true":
        header.click()


def enter(page, section, key, value):
    open_section(page, section)
    field(page, key).get_by_role("textbox").fill(str(value))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def open_tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()


def slide(page, option, key, times=1):
    for _ in range(times):
        page.locator(f".tool-{option}").get_by_role("slider").press(key)


def download(page, chart, kind):
    page.locator(f"[data-chart={chart}]").get_by_role("button", name="Export").click()
    with page.expect_download() as started:
        page.get_by_role("menuitem", name=kind).first.click()
    expect(page.get_by_role("menuitem")).to_have_count(0)
    return started.value.path()


def wait_until(page, expression):
    """Playwright's own waiting evaluates text in the page, which its security policy forbids."""
    wait_for(lambda: page.evaluate(expression), 60)


def settle(page):
    """Waits for the replies, and fails on a blank panel, a non-number or an unexplained fault."""
    page.wait_for_timeout(250)
    expect(page.locator("[data-dash-is-loading=true]")).to_have_count(0)
    for panel in page.locator(
        "#tab-content, #readings, #record, #series-chart, #briefing-editor"
    ).all():
        expect(panel).not_to_be_empty()
    assert not _BROKEN.search(page.inner_text("body"))
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def type_extremes(page, box, then=None):
    for text in EXTREME_TEXTS:
        print(text[:20])
        box.fill(text)
        then.click() if then else box.press("Enter")
        page.wait_for_timeout(300)  # some boxes wait for the typing to end
        settle(page)


def choose_each(page, picker, most=50):
    """From the last option back to the first."""
    picker.click()
    count = page.get_by_role("option").count()
    page.keyboard.press("Escape")
    for place in (*range(count - 1, 0, -1)[: most - 1], 0):
        expect(page.get_by_role("option")).to_have_count(0)
        picker.click()
        page.get_by_role("option").nth(place).click()
        settle(page)


def open_runs(page, server):
    page.set_viewport_size({"width": 1440, "height": 2400})  # the grid draws only rows in view
    page.goto(f"{server.url}/runs")


def page_text(server, path, query=""):
    """The reply to the request with which a browser asks for a page."""
    address = {"path": path, "query": query, "screen": {}}
    body = {
        "output": "..page.children...navigation.children..",
        "outputs": [{"id": key, "property": "children"} for key in ("page", "navigation")],
        "inputs": [{"id": "address", "property": "data", "value": address}],
        "changedPropIds": ["address.data"],
    }
    return ask(server, "/_dash-update-component", json.dumps(body), JSON)[2]


def ask(server, path, body=None, headers=None, source="127.0.0.1"):
    """The status, headers and text of the reply."""
    connection = http.client.HTTPConnection(
        urlparse(server.url).netloc, timeout=60, source_address=(source, 0)
    )
    with closing(connection):
        connection.request("POST" if body else "GET", path, body, headers or {})
        reply = connection.getresponse()
        return reply.status, reply.headers, reply.read().decode(errors="replace")


def download_briefing(page, button, kind):
    press(page, button)
    with page.expect_download() as started:
        page.get_by_role("menuitem", name=kind).click()
    expect(page.get_by_role("menuitem")).to_have_count(0)
    return started.value.path().read_bytes()


def slide_texts(content):
    return [
        " ".join(shape.text_frame.text for shape in slide.shapes if shape.has_text_frame)
        for slide in Presentation(io.BytesIO(content)).slides
    ]
