"""`stressboard serve`: the web server, the Dask client and the loop between them."""

import ipaddress
import logging
import os
import signal
import subprocess
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

from data_sources.errors import DataError
from estimation.errors import InputError
from estimation.kernel_cache import never_compiled
from runs.cluster_state import ClusterState
from runs.home_folder import JOBS_FILE, VARIABLE, home_folder
from runs.jobs import DATA_JOB, JobTable, Status
from stressboard._web_server import web_server

_POLL_SECONDS = 0.05
_MOST_DEFAULT_WORKERS = 4

logger = logging.getLogger("stressboard")


@contextmanager
def _sole_launcher(home: Path) -> Iterator[None]:
    lock = filelock.FileLock(home / "launcher.lock")
    try:
        home.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise InputError(
            f"Another Stressboard is already serving {home}. Use that one, stop it, or set "
            f"{VARIABLE} to another folder."
        ) from None
    except OSError as error:
        raise InputError(
            f"Cannot use {home}: {error.strerror}. Set {VARIABLE} to a writable folder."
        ) from None
    try:
        yield
    finally:
        lock.release()


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _announce(home: Path, compiling: Callable[[str], bool], started: threading.Event) -> None:
    """Tell early requests what they are waiting for, as Dask takes some seconds to start."""
    jobs = JobTable(home / JOBS_FILE)
    while not started.wait(_POLL_SECONDS):
        with suppress(DataError):  # the dispatcher will report it
            for job in jobs.active():
                if job.status is Status.QUEUED and job.model != DATA_JOB and compiling(job.model):
                    jobs.update(job, Status.COMPILING)


def _dispatch(
    home: Path,
    web: subprocess.Popen[bytes],
    workers: int | None,
    scheduler: str | None,
    stop: threading.Event,
) -> None:
    started, compiling = threading.Event(), never_compiled if scheduler is None else lambda _: False
    threading.Thread(target=_announce, args=(home, compiling, started), daemon=True).start()
    import h5netcdf  # noqa: F401  # now, and not while someone waits for the first run to be stored

    from runs.cluster import connect
    from runs.dispatcher import Dispatcher
    from runs.execute import usable_cores
    from runs.home import Home
    from runs.monitors import submit_monitors

    count = workers or min(usable_cores(), _MOST_DEFAULT_WORKERS)
    with connect(count, scheduler, home / "scratch") as client:
        dispatcher = Dispatcher(Home(home), client, compiling, scheduler or "")
        started.set()
        with suppress(DataError):  # the loop will report it
            submit_monitors(Home(home))
        while not stop.wait(_POLL_SECONDS):
            if web.poll() is not None and not stop.wait(1.0):
                raise SystemExit("The web server stopped. The messages above say why.")
            try:
                dispatcher.step()
            except DataError as error:
                logger.error("%s", error)
                stop.wait(5.0)
        dispatcher.stop_all()


def launch(host: str, port: int, workers: int | None, scheduler: str | None) -> None:
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    home, stop = home_folder(), threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    with _sole_launcher(home), web_server(host, port, {VARIABLE: str(home)}) as web:
        address = f"[{host}]" if ":" in host else host
        print(f"Stressboard is at http://{address}:{port}  (Ctrl-C stops it)", flush=True)
        if not _is_loopback(host):
            logger.warning("There is no sign-in: whoever can reach this address can use it.")
        if hasattr(os, "nice"):
            os.nice(10)  # the workers inherit this, so pages stay quick while every core is busy
        ClusterState.forget(home)
        _dispatch(home, web, workers, scheduler, stop)
