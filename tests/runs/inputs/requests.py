"""Requests on the invented economy, which are sound until a test changes a variable."""

from runs.models.registry import MODELS
from runs.planning.plan import plan_in
from runs.storage.home import Home

SOUND = {
    "fci": {"indicators": "SPR,VOL,IBK"},
    "fastvar": {"macro": "growth(IP),growth(CPI)", "financial": "SPR,VOL,IBK", "anchor": "SPR"},
    "ms-sbvar": {
        "variables": "log(IP),log(CPI),RATE,SPR",
        "production": "log(IP),log(CPI)",
        "financial": "SPR",
    },
    "varx": {"variables": "log(IP),log(CPI),SPR,RATE", "shocked": "SPR"},
    "stfm": {
        "leading": "log(IP),log(CPI),RATE",
        "policy": "RATE",
        "transition": "SPR",
        "series": "VOL,IBK,log(EQ)",
        "factors": 3,
    },
}
# Each model's lists of variables, with a place for one more.
PLACES = [
    ("fci", "indicators", "SPR,IBK,{}"),
    ("fastvar", "macro", "growth(CPI),{}"),
    ("fastvar", "financial", "SPR,IBK,{}"),
    ("ms-sbvar", "variables", "log(IP),log(CPI),{},SPR"),
    ("varx", "variables", "log(CPI),{},SPR,RATE"),
    ("stfm", "leading", "log(CPI),{},RATE"),
    ("stfm", "series", "IBK,log(EQ),{}"),
]


def settings_of(model, **changes):
    return {"start": "1995-02"} | SOUND[model] | changes


def resolved(model, **changes):
    spec = MODELS[model].build_spec("monitor", settings_of(model, **changes))
    return plan_in(Home.from_environment(), MODELS[model], spec).resolved
