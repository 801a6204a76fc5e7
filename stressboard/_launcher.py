"""`stressboard serve`: the web server, the Dask client and the loop between them."""

import ipaddress
import logging
import os
import signal
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import filelock

from data_sources.errors import DataError
from estimation.errors import InputError
from runs.home import VARIABLE, Home
from stressboard._web_server import web_server

_POLL_SECONDS = 0.05
_MOST_DEFAULT_WORKERS = 4

logger = logging.getLogger("stressboard")


@contextmanager
def _sole_launcher(home: Home) -> Iterator[None]:
    lock = filelock.FileLock(home.path / "launcher.lock")
    try:
        home.path.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise InputError(
            f"Another Stressboard is already serving {home.path}. Use that one, stop it, or set "
            f"{VARIABLE} to another folder."
        ) from None
    except OSError as error:
        raise InputError(
            f"Cannot use {home.path}: {error.strerror}. Set {VARIABLE} to a writable folder."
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


def _dispatch(
    home: Home,
    web: subprocess.Popen[bytes],
    workers: int | None,
    scheduler: str | None,
    stop: threading.Event,
) -> None:
    from runs.cluster import connect
    from runs.dispatcher import Dispatcher
    from runs.execute import usable_cores

    count = workers or min(usable_cores(), _MOST_DEFAULT_WORKERS)
    with connect(count, scheduler, home.path / "scratch") as client:
        dispatcher = Dispatcher(home, client)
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
    home, stop = Home.from_environment(), threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    with _sole_launcher(home), web_server(host, port, {VARIABLE: str(home.path)}) as web:
        address = f"[{host}]" if ":" in host else host
        print(f"Stressboard is at http://{address}:{port}  (Ctrl-C stops it)", flush=True)
        if not _is_loopback(host):
            logger.warning("There is no sign-in: whoever can reach this address can use it.")
        if hasattr(os, "nice"):
            os.nice(10)  # the workers inherit this, so pages stay quick while every core is busy
        _dispatch(home, web, workers, scheduler, stop)
