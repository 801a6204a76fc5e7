import os

# Before NumPy loads: threads only slow down matrices this small.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# A test that forgets its fake services gets an error, and reaches no real service.
SERVICES = "FRED_API FRED_CSV FRED_MD FRED_QD EBP NFCI OFR ECB EUROSTAT OECD BIS"
for service in SERVICES.split():
    os.environ[f"STRESSBOARD_{service}_URL"] = "unset:"
# A server's workers yield to other processes, and would starve beside a busy test. At the lowest
# priority all are equal.
if hasattr(os, "nice"):
    os.nice(19)


import pytest
from filelock import FileLock
from hypothesis import settings

import stressboard
from runs.jobs.kernel_build import compile_all
from tests.support.files import QUICK, shared_data, use_home

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Compile each model once, before the processes that share the tests would each do so."""
    if getattr(session.config.option, "numprocesses", None):
        compile_all()


def pytest_collection_modifyitems(items):
    """Start with the slowest files, so that no process is left to finish one of them alone."""
    folders = ("system/browser/", "system/", "runs/models/", "")
    items.sort(key=lambda item: [f"tests/{one}" in item.nodeid for one in folders].index(True))


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test sees or touches the real store."""
    monkeypatch.setenv("STRESSBOARD_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="module")
def module_home(tmp_path_factory):
    return tmp_path_factory.mktemp("module") / "home"


@pytest.fixture
def shared_home(home, module_home, monkeypatch):
    """A file's tests that import no data can share a store, and so estimate a baseline once."""
    monkeypatch.setenv("STRESSBOARD_HOME", str(module_home))
    return module_home


@pytest.fixture(scope="session")
def common_folder(tmp_path_factory):
    """One for all the processes that share the tests."""
    base = tmp_path_factory.getbasetemp()
    return base.parent if "PYTEST_XDIST_WORKER" in os.environ else base


@pytest.fixture(scope="session")
def snapshot_home(common_folder):
    return common_folder / "snapshot"


@pytest.fixture(scope="session")
def panel_home(common_folder):
    folder, source = common_folder / "panel", shared_data("panel")
    with FileLock(common_folder / "panel.lock"), use_home(folder):
        if not folder.exists():
            stressboard.import_data(source)
    return folder


def stored_run(model, **changes):
    @pytest.fixture(scope="session")
    def fixture(snapshot_home):
        with FileLock(snapshot_home.with_name(f"{model}.lock")), use_home(snapshot_home):
            return stressboard.run(model, **changes)

    return fixture


monitor_run = stored_run("fastvar")
quick_run = stored_run("fastvar", **QUICK)
fci_run = stored_run("fci")
history_run = stored_run("fci", preset="history")
ms_sbvar_run = stored_run("ms-sbvar")
stfm_run = stored_run("stfm")
varx_run = stored_run("varx")
