"""The product's own weekly index, as a series that other models can read."""

from collections.abc import Iterable

from data_sources.catalogue.formulas import Available
from data_sources.catalogue.indicators import OWN_INDEX
from data_sources.frequency import Frequency
from data_sources.series import Series

OWN_INDEX_NAME = "Stressboard's weekly index"
_last: list[tuple[Available, Series]] = []  # finding its run means resolving its whole panel


def _estimated(available: Available) -> Series:
    # Imported here, since the list of models imports this module.
    from runs.models.registry import DEFAULT_PRESET, MODELS
    from runs.planning.execute import run_here
    from runs.planning.plan import make_plan
    from runs.storage.home import Home

    model = MODELS["fci"]
    plan = make_plan(model, model.build_spec(DEFAULT_PRESET, {}), available)
    run = run_here(Home.from_environment().runs, plan)
    index = run.table("index").set_index("date")["value"].rename_axis(None)
    source = f"Stressboard's weekly index, run {run.id}"
    return Series(OWN_INDEX, Frequency.WEEKLY, index, source, OWN_INDEX_NAME)


def with_own_index(keys: Iterable[str], available: Available) -> Available:
    """If a key names it: the index of the `monitor` preset, estimated unless it is stored."""
    if not any(OWN_INDEX in key for key in keys):
        return available
    known = next((series for data, series in _last if data is available), None)
    series = known or _estimated(available)
    _last[:] = [(available, series)]
    return {**available, (OWN_INDEX, Frequency.WEEKLY): series}
