"""`stressboard briefing`."""

import uuid
from pathlib import Path

from components.pages.monitor.briefing import standard_briefing
from components.reports.formats import check_format, write_briefing
from estimation.errors import InputError
from runs.monitoring.verdict import judge
from runs.planning.execute import Tell
from runs.storage.output import check_output_folder
from stressboard._api.data import data_errors_as_input_errors
from stressboard._api.monitoring import estimated_board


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


def write_standard_briefing(path: Path, tell: Tell) -> list[str]:
    """Write the briefing, and return the warnings that it carries."""
    suffix = path.suffix.lower().removeprefix(".")
    check_format(suffix)
    check_output_folder(path.parent)
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    board = estimated_board(tell=tell)
    with data_errors_as_input_errors():
        _replace(path, write_briefing(standard_briefing(board), suffix))
    return judge(board).warnings
