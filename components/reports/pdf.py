"""Print the briefing, or one figure, as a PDF with the browser."""

from components.reports.chrome import REMEDY, print_page
from components.reports.content import Briefing
from components.reports.page import document, report
from components.reports.split import Figure, without_hidden
from estimation.errors import InputError

# draw.js links to this name once every chart is on the page, and a PDF lists its links' targets.
_PROOF = b"/every-chart-drawn"


def _printed(page: str) -> bytes:
    printed = print_page(page)
    if _PROOF not in printed:
        raise InputError(f"The browser could not draw every chart for the PDF. {REMEDY}")
    return printed


def write(briefing: Briefing) -> bytes:
    return _printed(report(briefing, live=False))


def write_figure(figure: Figure) -> bytes:
    width, height = (float(figure["layout"][side]) for side in ("width", "height"))
    style = (
        f"@page {{ size: {width}px {height}px; margin: 0 }} body {{ margin: 0 }}"
        f".still {{ position: fixed; inset: 0 }} .still svg {{ width: {width}px; display: block }}"
    )
    figures = {"live": [], "still": [without_hidden(figure)]}
    return _printed(document("Chart", style, '<div class="still"></div>', figures))
