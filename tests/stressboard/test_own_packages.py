"""An analyst's folder may hold files with the names of the product's private packages."""

import subprocess
import sys

import pytest

RUN = "print(stressboard.run('varx', replications=50).finding.facts['size'])"


@pytest.fixture
def python(tmp_path, varx_run):
    for name in ("estimation", "runs", "app", "components"):
        (tmp_path / f"{name}.py").write_text(f"print('ran {name}')\nmodel = 'theirs'\nrate = 2\n")
    (tmp_path / "data_sources").mkdir()
    (tmp_path / "data_sources" / "loader.py").touch()

    def run(*arguments):
        line = [sys.executable, *arguments]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)

    return run


def test_their_files_are_left_alone_even_when_one_is_the_script(python, tmp_path):
    figure = "print(len(stressboard.run('varx', replications=50).figure('shocks').data) > 0)"
    (tmp_path / "estimation.py").write_text(f"import stressboard\n{RUN}\n{figure}\n")
    done = python("estimation.py")
    assert done.stdout == "4.0\nTrue\n", done.stderr


def test_a_module_that_they_imported_first_goes_on_working(python):
    later = "from estimation import rate; print(estimation.model, rate); import runs; runs.rate"
    done = python("-c", f"import stressboard, estimation; {RUN}; {later}")
    assert done.stdout == "ran estimation\n4.0\ntheirs 2\n", done.stderr
    assert "runs.py, import it before Stressboard is first used" in done.stderr


def test_a_package_of_theirs_that_is_in_use_is_named(python, tmp_path):
    done = python("-c", "import data_sources.loader, stressboard; stressboard.run")
    assert f"{tmp_path / 'data_sources'} have been imported under it. Rename" in done.stderr


def test_the_command_line_works_there(python):
    done = python("-m", "stressboard", "run", "varx", "--set=replications=50", "--out=out")
    assert done.returncode == 0 and "ran " not in done.stdout, done.stderr
