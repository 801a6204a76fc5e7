"""Write a briefing as a file. Each writer loads on first use, so the web server starts fast."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from components.reports.chrome import find_chrome
from estimation.errors import InputError

if TYPE_CHECKING:
    from components.reports.content import Briefing

FORMATS: dict[str, str] = {"pptx": "PowerPoint", "pdf": "PDF", "html": "Web page", "xlsx": "Excel"}

_WRITERS = {"pptx": "slides.deck", "pdf": "pdf", "html": "page", "xlsx": "workbook"}


def check_format(suffix: str) -> None:
    """Refuse a format that cannot be written here, before any work is spent on it."""
    if suffix not in FORMATS:
        endings = ", ".join(f".{known}" for known in FORMATS)
        raise InputError(f"A briefing cannot be written as '{suffix}'. Use one of: {endings}.")
    if suffix == "pdf":
        find_chrome()


def write_briefing(briefing: "Briefing", suffix: str) -> bytes:
    check_format(suffix)
    return bytes(import_module(f"{__package__}.{_WRITERS[suffix]}").write(briefing))


def figure_pdf(figure: dict[str, Any]) -> bytes:
    """Print a figure as one vector page, of the width and height that its layout gives."""
    from components.reports.pdf import write_figure

    return write_figure(figure)
