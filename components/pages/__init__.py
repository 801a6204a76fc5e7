"""A module a page."""

from components.pages import fastvar, fci, ms_sbvar, stfm, varx

MODEL_PAGES = {
    page.model: page for page in (fastvar.PAGE, fci.PAGE, ms_sbvar.PAGE, stfm.PAGE, varx.PAGE)
}
