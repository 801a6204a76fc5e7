"""The web server, as a child process: gunicorn, or waitress on Windows."""

import os
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from estimation.errors import InputError
from stressboard._own_packages import ROOT
from stressboard._server.web_process import LAUNCHER

_THREADS = 4


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        cause = str(error.strerror).split(" (while")[0]
        raise InputError(
            f"Cannot listen on {host}, port {port}: {cause}. If another "
            "program has the port, stop it or choose another with --port."
        ) from None


def _start(listener: socket.socket, environment: dict[str, str]) -> subprocess.Popen[bytes]:
    inherited = [listener.fileno()]
    options = [
        *("gunicorn", f"--bind=fd://{listener.fileno()}", "--workers=2", f"--threads={_THREADS}"),
        *("--preload", "--no-control-socket", "--log-level=warning", "--graceful-timeout=2"),
    ]
    if sys.platform == "win32":
        (host, port), inherited = listener.getsockname()[:2], []
        listener.close()
        options = ["waitress", f"--host={host}", f"--port={port}", f"--threads={2 * _THREADS}"]
    return subprocess.Popen(
        [sys.executable, "-m", "stressboard._server.web_process", *options, "app:server"],
        cwd=ROOT,  # This keeps an app.py or a gunicorn.conf.py of the user's out of it.
        env=environment | {LAUNCHER: str(os.getpid())},
        stdin=subprocess.DEVNULL,
        pass_fds=inherited,
        start_new_session=True,  # Ctrl-C is for the launcher, which stops everything in order
    )


@contextmanager
def web_server(host: str, port: int, settings: dict[str, str]) -> Iterator[subprocess.Popen[bytes]]:
    """Run the web server. Its port opens at once, so an early browser waits and is not refused."""
    with _listen(host, port) as listener:
        process = _start(listener, os.environ | settings)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()
