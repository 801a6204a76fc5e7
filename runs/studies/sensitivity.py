"""A sweep: one run estimated again at a few values of one prior."""

import re

from estimation.errors import InputError
from estimation.settings import Setting, Settings, setting
from runs.models.registry import Model, find_model
from runs.storage.home import Home
from runs.storage.run_store import StoredRun
from runs.studies.study import Study

_MOST_VALUES = 8


class SweepOptions(Settings):
    sweep: str | None = setting(None, "Setting", "View", "The prior to vary.")
    sweep_values: str | None = setting(
        None,
        "Values",
        "View",
        f"Up to {_MOST_VALUES}, with spaces between them.",
        when_empty="Around this run's",
    )


def sweepable(model: Model) -> dict[str, Setting]:
    """The priors that are numbers, and then the model's other numbers, such as its lags."""
    return {
        key: about
        for group in ("Priors", "Model")
        for key, about in model.spec.settings().items()
        if about.group == group and about.kind in ("number", "integer")
    }


def _around(about: Setting, value: float | None) -> list[float]:
    """Halves and doubles, or where those would pass a bound, steps towards it."""
    lowest, highest = about.bounds or (0, 1)
    if value is None:
        raise InputError(f"“{about.label}” is empty in this run. Type the values to try.")
    if about.kind == "integer":
        steps = (value - 2, value - 1, value, value + 1, value + 2)
        return [step for step in steps if lowest <= step <= highest]
    if value <= 0:
        steps = (value - 1, value - 0.5, value, value + 0.5, value + 1)
    elif 4 * value <= highest:
        steps = (value / 4, value / 2, value, 2 * value, 4 * value)
    else:
        step = min(highest - value, value - lowest) or (highest - lowest) / 8
        steps = (value - 2 * step, value - step, value, value + step / 2, value + step)
    rounded = {step if step == value else float(f"{step:.2g}") for step in steps}
    return [step for step in rounded if lowest <= step <= highest]


def sweep_study(home: Home, run: StoredRun, options: SweepOptions) -> tuple[Setting, Study]:
    model, spec = find_model(run.record["model"]), run.record["spec"]
    offered = sweepable(model)
    key = options.sweep or model.first_sweep
    if key not in offered:
        raise InputError(f"'{key}' cannot be swept. Use: {', '.join(offered)}.", "sweep")
    typed = [word.strip(",") for word in re.split(r"[;\s]+", options.sweep_values or "")]
    values = [word for word in typed if word] or _around(offered[key], spec[key])
    checked = set()
    for value in values:
        try:
            checked.add(getattr(model.spec.parse(spec | {key: value}), key))
        except InputError as error:
            if options.sweep_values:  # a suggestion that clashes with another setting is left out
                raise InputError(f"{error} Write values as in 0.1 0.2 0.4.") from None
    if spec[key] is not None:
        checked.add(spec[key])
    if not 2 <= len(checked) <= _MOST_VALUES + 1:
        raise InputError(f"Give from 1 to {_MOST_VALUES} values other than this run's.")
    return offered[key], Study.of(home, run, [{key: value} for value in sorted(checked)])
