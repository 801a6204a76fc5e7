"""A module a page."""

from components.pages import fastvar

MODEL_PAGES = {page.model: page for page in [fastvar.PAGE]}
