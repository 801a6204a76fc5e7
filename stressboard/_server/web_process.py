"""This process runs a web server's module, and stops it once the launcher has gone."""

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
