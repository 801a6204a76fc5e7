"""The Python interface to the standard briefing."""

import uuid
from pathlib import Path

from data_sources.economies import DEFAULT_ECONOMY
from estimation.errors import InputError
from runs.monitoring.verdict import judge
from runs.planning.execute import Tell, silently
from runs.storage.output import check_output_folder
from stressboard._api.data import PathLike, data_errors_as_input_errors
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


def write_standard_briefing(path: Path, economy: str, tell: Tell = silently) -> list[str]:
    """Write the briefing, and return the warnings that it carries."""
    from components.pages.monitor.briefing import standard_briefing  # These are slow to load.
    from components.reports.formats import check_format, write_briefing

    suffix = path.suffix.lower().removeprefix(".")
    check_format(suffix)
    check_output_folder(path.parent)
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    board = estimated_board(economy, tell=tell)
    with data_errors_as_input_errors():
        _replace(path, write_briefing(standard_briefing(board), suffix))
    return judge(board).warnings


def briefing(out: PathLike, economy: str = DEFAULT_ECONOMY) -> list[str]:
    """Write the standard briefing, after estimating any monitor that is missing.

    Parameters
    ----------
    out : path
        A .pptx, .pdf, .html or .xlsx file.
    economy : str
        The economy's key.

    Returns
    -------
    list of str
        The warnings that the briefing carries.

    Examples
    --------
    >>> stressboard.briefing("sweden.pptx", economy="se")
    """
    return write_standard_briefing(Path(out), economy)
