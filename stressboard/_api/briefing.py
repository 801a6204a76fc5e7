"""`stressboard briefing`."""

import uuid
from collections.abc import Callable
from pathlib import Path

from components.pages.monitor import verdict
from components.pages.monitor.board import Board
from components.pages.monitor.briefing import standard_briefing
from components.reports.formats import check_format, write_briefing
from estimation.errors import InputError
from runs.monitoring.monitors import estimate_monitors, monitor_policy, monitors
from runs.storage.home import Home
from runs.storage.output import check_output_folder
from stressboard._api.data import data_errors_as_input_errors


def _replace(path: Path, content: bytes) -> None:
    """A failure leaves the last briefing in place."""
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Name another file.") from None


def write_standard_briefing(path: Path, tell: Callable[[str], None]) -> list[str]:
    """Returns the warnings that it carries."""
    suffix, home = path.suffix.lower().removeprefix("."), Home.from_environment()
    check_format(suffix)
    check_output_folder(path.parent)
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    with data_errors_as_input_errors():
        for outcome in estimate_monitors(home).values():
            if isinstance(outcome, InputError):
                tell(f"Warning: {outcome}")
        board = Board(monitors(home), monitor_policy(home))
        _replace(path, write_briefing(standard_briefing(board), suffix))
    return verdict.warnings(board)
