"""`stressboard data`, runs as of a past day, and presets of one's own."""

from subprocess import CompletedProcess

import numpy as np
import pytest

import stressboard
from runs.models.registry import MODELS
from stressboard._cli import main
from tests.support.files import fred_file, shared_data
from tests.support.services import KEY, fake_services

AMBIGUOUS = "date;=X\n01/02/2024;1,5\n02/02/2024;2,5\n03/02/2024;3\n04/02/2024;4\n"


@pytest.fixture
def command(monkeypatch, capfd):
    """Run the command line in this process, which saves starting Python for each command."""

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["stressboard", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return CompletedProcess(arguments, ended.value.code, *capfd.readouterr())

    return run


def test_read_prints_a_tidy_table_and_stores_nothing(command, tmp_path, home):
    path = tmp_path / "file.csv"
    path.write_text(AMBIGUOUS)
    refused = command("data", "read", path)
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "--dates" in refused.stderr
    lines = command("data", "read", path, "--dates=month-first").stdout.splitlines()
    assert lines[:3] == ["series,date,value", "'=X,2024-01-01,1.5", "'=X,2024-02-01,2.5"]
    assert not home.exists()


def test_a_failed_import_stores_nothing_and_names_its_option(tmp_path):
    (tmp_path / "z.csv").write_text(AMBIGUOUS)
    fred_file(tmp_path, "GOOD", np.arange(9.0))
    with pytest.raises(stressboard.InputError) as fault:
        stressboard.import_data(tmp_path)
    assert fault.value.setting == "dates"
    assert stressboard.list_data()["bundled"].all()
    with pytest.raises(stressboard.InputError, match="dates must be auto or day-first or"):
        stressboard.import_data(tmp_path, dates="european")
    assert len(stressboard.import_data(tmp_path, dates="day-first")) == 2


def test_a_run_as_of_a_day_uses_that_vintage_and_says_what_has_none():
    stressboard.import_data(shared_data("downloads/2019-10-MD.csv"), as_of="2019-10-31")
    then = stressboard.run("varx", as_of="2019-11-15", replications=50).record
    sources = {one["series"]: one for one in then["inputs"]}
    assert (sources["INDPRO"]["source"], sources["INDPRO"]["last_date"]) == (
        "2019-10-MD.csv",
        "2019-09-01",
    )
    assert then["spec"]["end"] == "2019-09-01"
    assert "revised values up to then stand in: SP500" in " ".join(then["notes"])
    assert stressboard.run("varx", replications=50).record["spec"]["end"] > "2022"
    with pytest.raises(stressboard.InputError, match="in the future"):
        stressboard.run("varx", as_of="2199")


def test_refresh_reports_each_source_and_never_the_key(command, monkeypatch, home):
    with fake_services() as services:
        for name, value in (services.environment | {"FRED_API_KEY": KEY}).items():
            monkeypatch.setenv(name, value)
        services.fail("/fsi.csv", 500)
        done = command("data", "refresh", "--source=ebp", "--source=ofr", "--no-estimate")
        unknown = command("data", "refresh", "--add=NOSUCH")
    assert done.returncode == 1
    assert "2 updated" in done.stdout
    assert "Failed:" in done.stderr
    assert "EBP" in set(stressboard.list_data()["id"])
    assert unknown.returncode == 2
    assert KEY not in done.stdout + done.stderr + unknown.stderr
    assert not (home / "runs").exists()


def test_a_preset_of_ones_own_runs_by_name_and_hides_no_other():
    model = MODELS["varx"]
    spec = model.build_spec("monitor", {"lags": 2, "replications": 50})
    assert model.save_preset("  Two   lags ", "", spec) == "Two lags"
    assert stressboard.run("varx", "Two lags").record["spec"]["lags"] == 2
    for taken in ("Paper", "two lags"):
        with pytest.raises(stressboard.InputError, match="exists"):
            model.save_preset(taken, "", spec)
    model.delete_preset("Two lags")
    assert list(model.presets) == ["monitor", "paper"]
