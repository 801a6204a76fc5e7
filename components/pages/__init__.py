"""A module a page."""

from components.pages import fastvar, fci

MODEL_PAGES = {page.model: page for page in (fastvar.PAGE, fci.PAGE)}
