"""Runs a web server's module, and stops it when the launcher is gone, however that went."""

import os
import runpy
import signal
import sys
import threading


def _stop_with_launcher() -> None:
    os.read(0, 1)  # only the launcher holds the pipe's other end, and it never writes
    os.kill(os.getpid(), signal.SIGTERM)


if __name__ == "__main__":
    threading.Thread(target=_stop_with_launcher, daemon=True).start()
    del sys.argv[0]
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
