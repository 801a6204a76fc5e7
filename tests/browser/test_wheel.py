import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.harness import serve
from tests.support import browsing as do


def test_an_installed_wheel_estimates_and_serves_styled_pages_from_any_folder(page, tmp_path, home):
    environment = os.environ.get("STRESSBOARD_TEST_INSTALL")
    if not environment:
        pytest.skip("needs a wheel installed in a new environment, as .ci/run makes")
    for name in ("app.py", "gunicorn.conf.py", "runs.py"):
        (tmp_path / name).write_text("raise SystemExit('a file of the user was run')")
    with serve(
        home, program=[str(Path(environment, "bin", "stressboard"))], folder=tmp_path
    ) as server:
        page.goto(f"{server.url}/fastvar")
        expect(do.drawn(page, "regime").first).to_be_attached(timeout=400_000)
        expect(page.locator(".rail")).to_have_css("background-color", "rgb(15, 34, 56)")
        assert page.evaluate("[...document.fonts].some(font => font.status === 'loaded')")
        assert do.download(page, "regime", "PNG").stat().st_size > 50_000
        page.get_by_role("link", name="Data").click()
        expect(page.get_by_role("gridcell", name="Baa corporate bond yield")).to_be_visible()
        page.close()
