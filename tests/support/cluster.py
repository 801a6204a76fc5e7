"""A Dask scheduler and workers that were started apart from any server, each in its own folder."""

import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager

from benchmarks.harness import free_port

QUIET = {
    "DASK_DISTRIBUTED__SCHEDULER__HTTP__ROUTES": "[]",
    "DASK_DISTRIBUTED__WORKER__HTTP__ROUTES": "[]",
    "DASK_DISTRIBUTED__ADMIN__TICK__LIMIT": "2 minutes",
}


@contextmanager
def dask_process(folder, *arguments):
    folder.mkdir(exist_ok=True)
    own = {"STRESSBOARD_HOME": str(folder / "home"), "DASK_TEMPORARY_DIRECTORY": str(folder)}
    local = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    with (folder / "log").open("ab") as log:
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *local],
            cwd=folder,
            env=os.environ | QUIET | own,
            stdout=log,
            stderr=log,
        )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@contextmanager
def cluster(folder, workers=2, port=None):
    """Yields the address and the scheduler's process."""
    port = port or free_port()
    address = f"tcp://127.0.0.1:{port}"
    with ExitStack() as stack:
        scheduler = stack.enter_context(
            dask_process(folder / "scheduler", "scheduler", f"--port={port}")
        )
        for i in range(workers):
            worker = dask_process(
                folder / f"worker{i}", "worker", address, "--nthreads=1", "--no-nanny"
            )
            stack.enter_context(worker)
        yield address, scheduler
