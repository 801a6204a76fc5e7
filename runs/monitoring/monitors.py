"""The models' `monitor` presets on the present data, and the runs that they gave before."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from data_sources.errors import DiskFullError
from estimation.errors import InputError
from estimation.settings import Settings
from runs.findings.options import ScoringOptions
from runs.models.presets import DEFAULT_PRESET
from runs.models.registry import MODELS, QUICKEST_FIRST
from runs.planning.execute import Tell, run_here, silently
from runs.planning.plan import Deferred, Plan, plan_in, submit
from runs.storage.documents import Documents
from runs.storage.home import Home
from runs.storage.job_table import Job, Status, Urgency
from runs.storage.run_store import StoredRun

_REMEMBERED = 20
_POLICY = "monitor_policy"


@dataclass(frozen=True, eq=False)
class Monitor:
    model: str
    run: StoredRun | None  # the newest that is stored
    current: bool = True  # whether that is on the present data
    previous: StoredRun | None = None  # on the data before those
    job: Job | None = None
    fault: str = ""


def _records(home: Home) -> Documents:
    return Documents(home.path, "monitor")


def _refusal(key: str, error: InputError) -> InputError:
    return InputError(f"The {key} monitor cannot run on these data. {error}")


def _monitor_plan(home: Home, key: str) -> tuple[Plan | Deferred | InputError, dict[str, Any]]:
    """Planning takes a while, so pages read the record that this leaves."""
    record: dict[str, Any] = {"revision": home.data_revision()}
    plan: Plan | Deferred | InputError
    try:
        plan = plan_in(home, MODELS[key], MODELS[key].build_spec(DEFAULT_PRESET, {}))
        record |= {"run": plan.id, "spec": plan.settings}
        if isinstance(plan, Deferred):
            record["deferred"] = True
    except InputError as error:
        plan, record["fault"] = _refusal(key, error), str(error)
    with suppress(DiskFullError):  # The Monitor must still open.
        _records(home).update(key, lambda _: record)
    return plan, record


def submit_monitors(home: Home) -> list[InputError]:
    """Queue those that are missing. One that cannot run gives its reason, and holds up no other."""
    plans = [_monitor_plan(home, key)[0] for key in QUICKEST_FIRST]
    for plan in plans:
        if not isinstance(plan, InputError) and plan.id not in home.runs:
            submit(home.jobs, plan, Urgency.MONITOR)
    return [plan for plan in plans if isinstance(plan, InputError)]


def estimate_monitors(home: Home, tell: Tell = silently) -> dict[str, StoredRun | InputError]:
    """Estimate those that are missing in this process, for the command line and Python."""
    found: dict[str, StoredRun | InputError] = {}
    for key in QUICKEST_FIRST:
        try:
            while isinstance(plan := _monitor_plan(home, key)[0], Deferred):
                run_here(home.runs, plan.needs, tell)
            found[key] = plan if isinstance(plan, InputError) else run_here(home.runs, plan, tell)
        except InputError as error:
            found[key] = _refusal(key, error)
    return found


def _job(home: Home, key: str, record: dict[str, Any]) -> Job | None:
    """Queue it if it never was, or its run has been deleted. A failed one waits for the analyst."""
    job = home.jobs.get(record["run"])
    if (not job or job.status is Status.DONE) and record["run"] not in home.runs:
        revision = record["revision"] if "deferred" in record else ""
        with suppress(DiskFullError):
            home.jobs.submit(record["run"], key, record["spec"], Urgency.MONITOR, revision)
        return home.jobs.get(record["run"])
    return job


def _monitor(home: Home, key: str, revision: str) -> Monitor:
    records = _records(home).history(key, _REMEMBERED)
    if not records or records[0]["revision"] != revision or "deferred" in records[0]:
        records = [_monitor_plan(home, key)[1], *records]
    job = _job(home, key, records[0]) if "run" in records[0] else None
    ids = [one for one in dict.fromkeys(r.get("run", "") for r in records) if one in home.runs]
    run = previous = None
    try:
        run = home.runs.load(ids[0]) if ids else None
        previous = home.runs.load(ids[1]) if ids[1:] else None
    except InputError as error:
        if not run:
            return Monitor(key, None, fault=str(error))
    if run and previous and run.record["version"] != previous.record["version"]:
        previous = None
    current = records[0].get("run") in ids
    return Monitor(
        key, run, current, previous, None if current else job, records[0].get("fault", "")
    )


def monitors(home: Home) -> dict[str, Monitor]:
    """Report each monitor as it stands, and queue any that is missing on the present data."""
    revision = home.data_revision()
    return {key: _monitor(home, key, revision) for key in QUICKEST_FIRST}


def monitor_ids(home: Home) -> set[str]:
    """Name each model's run on the present data and on those before."""
    ids = (
        dict.fromkeys(r.get("run", "") for r in _records(home).history(key, _REMEMBERED))
        for key in MODELS
    )
    return {run_id for found in ids for run_id in list(found)[:2]}


def monitor_policy(home: Home) -> ScoringOptions | None:
    """Give the threshold or utilities, and the chronology, that someone chose for the index."""
    if (saved := Documents(home.path, "setting").get(_POLICY)) is None:
        return None
    if saved.get("chronology") not in home.chronologies.all():
        saved.pop("chronology", None)
    return ScoringOptions.parse(saved)


def forget_monitor_policy(home: Home) -> None:
    Documents(home.path, "setting").delete(_POLICY)


def set_monitor_policy(home: Home, options: Settings) -> None:
    kept = set(ScoringOptions.model_fields) - {"signal"}
    Documents(home.path, "setting").save(_POLICY, options.model_dump(mode="json", include=kept))
