"""A module a page."""

from components.models.fastvar import page as fastvar
from components.models.fci import page as fci
from components.models.ms_sbvar import page as ms_sbvar
from components.models.stfm import page as stfm
from components.models.varx import page as varx

MODEL_PAGES = {
    page.model: page for page in (fastvar.PAGE, fci.PAGE, ms_sbvar.PAGE, stfm.PAGE, varx.PAGE)
}
