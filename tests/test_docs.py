"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.support.files import ROOT, fred_file
from tests.support.services import fake_services

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    pattern = rf"^```{language}\n(.*?)^```"
    return [
        pytest.param(text, id=f"{page.name}-{i}")
        for page in PAGES
        for i, text in enumerate(re.findall(pattern, page.read_text(), re.DOTALL | re.MULTILINE))
    ]


@pytest.fixture
def desk(
    home,
    tmp_path,
    monkeypatch,
    snapshot_home,
    monitor_run,
    fci_run,
    ms_sbvar_run,
    stfm_run,
    varx_run,
):
    shutil.copytree(snapshot_home, home, ignore=shutil.ignore_patterns(".partial-*"))
    fred_file(tmp_path, "EXAMPLE", [1.0, 2.0, 3.0]).rename(tmp_path / "fredgraph.csv")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.long
@pytest.mark.parametrize("code", blocks("python"))
def test_a_python_example_runs_and_writes_its_results(code, desk):
    exec(code, {})
    assert (desk / "results" / "run.json").exists()


@pytest.mark.long
@pytest.mark.parametrize("lines", blocks("sh"))
def test_a_shell_example_runs(lines, desk, request, monkeypatch):
    if "refresh" in lines or "data check" in lines:
        services = fake_services()
        for name, value in services.__enter__().environment.items():
            monkeypatch.setenv(name, value)
        request.addfinalizer(lambda: services.__exit__(None, None, None))
    for line in lines.splitlines():
        program, *arguments = shlex.split(line, comments=True)
        assert program.endswith("stressboard")
        done = subprocess.run(
            [sys.executable, "-m", "stressboard", *arguments], capture_output=True, text=True
        )
        # Some of the catalogue's series are not on the fake services.
        assert done.returncode == 0 or (
            done.returncode == 1 and "refresh" in line and "updated" in done.stdout
        ), done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_page_and_a_heading(page):
    text = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings
            ]
