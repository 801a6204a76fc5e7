"""Find an installed Chrome, Chromium or Edge, and print a page with it."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from estimation.errors import InputError

TIMEOUT_SECONDS = 90
REMEDY = "Download the HTML briefing and print it from your browser, or use PowerPoint."

_SANDBOX = "STRESSBOARD_PDF_SANDBOX"
_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_NAMES_OF_EDGE = ("microsoft-edge", "microsoft-edge-stable", "msedge")
_ON_WINDOWS = ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe")
_ON_MACOS = ("Google Chrome", "Chromium", "Microsoft Edge")
_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--no-default-browser-check",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-default-apps",
    "--disable-extensions",
    "--disable-sync",
    "--disable-quic",
    "--disable-breakpad",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--use-mock-keychain",
    "--password-store=basic",
    "--font-render-hinting=none",  # Hinted widths space letters unevenly in print.
    "--no-pdf-header-footer",
    "--virtual-time-budget=60000",  # This waits for the scripts, and skips their idle time.
)


def find_chrome() -> str:
    named = os.environ.get("CHROMIUM")
    roots = filter(None, map(os.environ.get, ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")))
    windows = [str(Path(root, program)) for root in roots for program in _ON_WINDOWS]
    macos = [f"/Applications/{name}.app/Contents/MacOS/{name}" for name in _ON_MACOS]
    for candidate in [named] if named else [*_NAMES, *_NAMES_OF_EDGE, *windows, *macos]:
        if program := shutil.which(candidate):
            return program
    cause = f"CHROMIUM names '{named}', which is not a program" if named else "none is installed"
    raise InputError(
        f"A PDF needs Chrome, Chromium or Edge where Stressboard runs, and {cause}. {REMEDY}"
    )


def _run(command: list[str]) -> None:
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True
    ) as process:
        try:
            process.wait(TIMEOUT_SECONDS)
        except subprocess.TimeoutExpired:
            raise InputError(
                f"The browser did not finish the PDF in {TIMEOUT_SECONDS} seconds. {REMEDY}"
            ) from None
        finally:
            if process.poll() is None:
                if sys.platform != "win32":  # End the browser's child processes too.
                    with contextlib.suppress(ProcessLookupError):
                        os.killpg(process.pid, signal.SIGKILL)
                process.kill()


def print_page(page: str) -> bytes:
    """Each call has its own folder and profile, so exports can run side by side."""
    program = find_chrome()
    # Chrome has no sandbox for root, nor in a container with the default rights.
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    sandbox = ["--no-sandbox"] if as_root or os.environ.get(_SANDBOX) == "off" else []
    with tempfile.TemporaryDirectory(prefix="stressboard-", ignore_cleanup_errors=True) as name:
        source, target = Path(name, "page.html"), Path(name, "page.pdf")
        source.write_text(page, encoding="utf-8")
        places = [f"--user-data-dir={Path(name, 'profile')}", f"--print-to-pdf={target}"]
        try:
            _run([program, *_FLAGS, *sandbox, *places, source.as_uri()])
        except OSError as error:
            raise InputError(f"{program} did not start: {error.strerror}. {REMEDY}") from error
        printed = target.read_bytes() if target.exists() else b""
    if not printed.rstrip().endswith(b"%%EOF"):
        hint = "" if sandbox else f" In a container, set {_SANDBOX}=off."
        raise InputError(f"{program} did not print the PDF.{hint} {REMEDY}")
    return printed
