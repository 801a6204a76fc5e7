"""A real server on loopback and a real browser. The benchmarks and the tests share them."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import psutil
from playwright.sync_api import Browser, sync_playwright

Value = TypeVar("Value")

_CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome")
_OFFLINE_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]


def find_chromium() -> str | None:
    installed = filter(None, map(shutil.which, _CHROMIUM_NAMES))
    return os.environ.get("CHROMIUM") or next(installed, None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_OFFLINE_FLAGS)
        yield browser
        browser.close()


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def wait_for(condition: Callable[[], Value | None], seconds: float = 240) -> Value:
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Nothing happened within {seconds} seconds.")
        time.sleep(0.05)
    return value


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen[bytes]
    url: str
    home: Path
    log: Path

    def fetch(self, path: str = "/") -> bytes:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(self.url + path, timeout=60) as reply:
            return bytes(reply.read())

    def descendants(self) -> list[psutil.Process]:
        return psutil.Process(self.process.pid).children(recursive=True)

    def workers(self) -> list[psutil.Process]:
        return [child for child in self.descendants() if "spawn_main" in " ".join(child.cmdline())]

    def stop(self) -> int:
        """Stop the server as Ctrl-C would, and give its exit code."""
        if sys.platform == "win32":
            self.process.terminate()
        else:
            os.killpg(self.process.pid, signal.SIGINT)
        return self.process.wait(60)


@contextmanager
def serve(
    home: Path,
    *options: str,
    program: Sequence[str] = (sys.executable, "-m", "stressboard"),
    environment: Mapping[str, str] | None = None,
    folder: Path | None = None,
) -> Iterator[Server]:
    port, log = free_port(), home.with_name(f"{home.name}.log")
    with log.open("wb") as output:
        process = subprocess.Popen(
            [*program, "serve", f"--port={port}", *options],
            env={**os.environ, "STRESSBOARD_HOME": str(home), **(environment or {})},
            cwd=folder,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
    server = Server(process, f"http://127.0.0.1:{port}", home, log)
    try:
        wait_for(lambda: server.url in log.read_text() or process.poll() is not None, 60)
        if process.poll() is not None:
            raise RuntimeError(f"The server did not start: {log.read_text()}")
        with suppress(urllib.error.HTTPError):  # a refusal is an answer too
            server.fetch()
        yield server
    finally:
        if process.poll() is None:
            server.stop()
