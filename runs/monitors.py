"""The five models' `monitor` presets on the present data."""

from estimation.errors import InputError
from runs.home import Home
from runs.models import DEFAULT_PRESET, MODELS
from runs.plan import Plan, plan_in, submit

QUICKEST_FIRST = ("varx", "fci", "ms-sbvar", "stfm", "fastvar")


def monitor_plans(home: Home) -> dict[str, Plan | InputError]:
    """A model that cannot run on the data gives its reason, and does not hold up the others."""
    plans: dict[str, Plan | InputError] = {}
    for key in QUICKEST_FIRST:
        try:
            plans[key] = plan_in(home, MODELS[key], MODELS[key].build_spec(DEFAULT_PRESET, {}))
        except InputError as error:
            plans[key] = InputError(f"The {key} monitor cannot run on these data. {error}")
    return plans


def submit_monitors(home: Home) -> dict[str, Plan | InputError]:
    plans = monitor_plans(home)
    for plan in plans.values():
        if isinstance(plan, Plan) and plan.id not in home.runs:
            submit(home.jobs, plan)
    return plans
