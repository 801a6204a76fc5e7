import os

# Before NumPy loads: threads only slow down matrices this small.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

import stressboard
from tests.support.files import QUICK, shared_data, use_home

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test sees or touches the real store."""
    monkeypatch.setenv("STRESSBOARD_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def snapshot_home(tmp_path_factory):
    return tmp_path_factory.mktemp("snapshot")


@pytest.fixture(scope="session")
def monitor_run(snapshot_home):
    with use_home(snapshot_home):
        return stressboard.run("fastvar")


@pytest.fixture(scope="session")
def quick_run(snapshot_home):
    with use_home(snapshot_home):
        return stressboard.run("fastvar", **QUICK)


@pytest.fixture(scope="session")
def panel_home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("panel")
    with use_home(folder):
        stressboard.import_data(shared_data("panel"))
    return folder


@pytest.fixture(scope="session")
def fci_run(snapshot_home):
    with use_home(snapshot_home):
        return stressboard.run("fci")


@pytest.fixture(scope="session")
def ms_sbvar_run(snapshot_home):
    with use_home(snapshot_home):
        return stressboard.run("ms-sbvar")


@pytest.fixture(scope="session")
def stfm_run(snapshot_home):
    with use_home(snapshot_home):
        return stressboard.run("stfm")
