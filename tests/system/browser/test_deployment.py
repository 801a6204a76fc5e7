"""The image's and the compose file's own commands, run without Docker in a clean installation."""

import json
import os
import re
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml
from playwright.sync_api import expect

from benchmarks.harness import free_port, wait_for
from tests.support import browsing as do
from tests.support.files import ROOT

pytestmark = pytest.mark.long


def instruction(name):
    line = re.search(rf"^{name} [^\[]*(\[.*\])$", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
    return json.loads(line[1])


def test_the_composed_services_serve_all_five_models_behind_a_token_and_a_prefix(page, tmp_path):
    installed = os.environ.get("STRESSBOARD_TEST_INSTALL")
    if not installed:
        pytest.skip("needs the environment that deploy/install.sh makes, as in .ci/run")
    for name in ("app.py", "gunicorn.conf.py", "runs.py"):
        (tmp_path / name).write_text("raise SystemExit('a file of the user was run')")
    port, services = (
        str(free_port()),
        yaml.safe_load((ROOT / "compose.yaml").read_text())["services"],
    )
    here = {
        "/opt/stressboard/deploy": str(ROOT / "deploy"),
        r"^/keys|(?<=: )/keys": str(tmp_path),
        r"(?<=[=/])scheduler(?!=)": "127.0.0.1",
        "8786": str(free_port()),
        "8050": port,
    }

    def local(text):
        return re.sub(
            "|".join(f"({one})" for one in here),
            lambda m: list(here.values())[m.lastindex - 1],
            text,
        )

    (tmp_path / "dask.yaml").write_text(local((ROOT / "deploy" / "dask.yaml").read_text()))
    environment = {
        "PATH": f"{installed}/bin{os.pathsep}{os.defpath}",
        "HOME": str(tmp_path),
        "DASK_CONFIG": str(tmp_path / "dask.yaml"),
        "STRESSBOARD_HOME": str(tmp_path / "state"),
        "STRESSBOARD_PREFIX": "/stress",
        "OPENBLAS_NUM_THREADS": "1",
    }
    common, log = {"env": environment, "cwd": tmp_path}, tmp_path / "log"
    compiled = set(Path(installed).rglob("*.nbc"))
    for name in ("worker", "server"):
        assert services[name]["depends_on"] == {"scheduler": {"condition": "service_healthy"}}
    assert services["server"]["command"][:-1] == instruction("CMD")

    with ExitStack() as stack:

        def start(command):
            output = stack.enter_context(log.open("ab"))
            process = subprocess.Popen(
                list(map(local, command)), stdout=output, stderr=output, **common
            )
            stack.callback(process.wait, 60)
            stack.callback(process.terminate)
            return process

        assert start(services["keys"]["command"]).wait() == 0
        start(services["scheduler"]["command"])
        wait_for(lambda: start(services["scheduler"]["healthcheck"]["test"][1:]).wait() == 0, 90)
        for _ in range(services["worker"]["deploy"]["replicas"]):
            start(services["worker"]["command"])
        start(services["server"]["command"])
        token = wait_for(lambda: re.search(r"token=(\w+)", log.read_text()), 60)[1]
        wait_for(lambda: start(instruction("HEALTHCHECK")).wait() == 0, 90)

        visitor = page.context.browser.new_page()  # whose refusal is no console error of `page`
        visitor.goto(f"http://127.0.0.1:{port}/stress/briefings")
        visitor.get_by_label("Token").fill(token)
        do.press(visitor, "Sign in")
        expect(visitor.get_by_role("heading", name="Briefings")).to_be_visible()
        visitor.close()

        page.goto(f"http://127.0.0.1:{port}/stress/?token={token}")
        expect(page.locator("#readings .state")).to_have_count(5, timeout=300_000)
        expect(page.locator(".rail")).to_have_css("background-color", "rgb(15, 34, 56)")
        assert page.evaluate("[...document.fonts].some(font => font.status === 'loaded')")
        page.get_by_role("link", name="FASTVAR", exact=True).click()
        expect(page).to_have_url(re.compile(r"/stress/fastvar\?run=\w+&preset"))
        assert do.download(page, "regime", "PNG").stat().st_size > 50_000
        page.get_by_role("link", name="Runs").click()
        expect(page.locator("#workers")).to_contain_text("2 workersOn the Dask cluster at tls://")
        page.close()
    assert compiled and set(Path(installed).rglob("*.nbc")) == compiled
