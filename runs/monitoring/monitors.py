"""The five models' `monitor` presets on the present data, and the runs that they gave before."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from data_sources.errors import DiskFullError
from estimation.errors import InputError
from estimation.settings import Settings
from runs.models.registry import DEFAULT_PRESET, MODELS
from runs.planning.plan import Plan, plan_in, submit
from runs.planning.scoring import ScoringOptions
from runs.storage.documents import Documents
from runs.storage.home import Home
from runs.storage.job_table import Job, Status, Urgency
from runs.storage.run_store import StoredRun

QUICKEST_FIRST = ("varx", "fci", "ms-sbvar", "stfm", "fastvar")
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


def _monitor_plan(home: Home, key: str) -> tuple[Plan | InputError, dict[str, Any]]:
    """Planning takes a while, so pages read the record that this leaves."""
    record: dict[str, Any] = {"revision": home.data_revision()}
    plan: Plan | InputError
    try:
        plan = plan_in(home, MODELS[key], MODELS[key].build_spec(DEFAULT_PRESET, {}))
        record |= {"run": plan.id, "spec": plan.resolved.spec.model_dump(mode="json")}
    except InputError as error:
        plan = InputError(f"The {key} monitor cannot run on these data. {error}")
        record["fault"] = str(error)
    with suppress(DiskFullError):  # the Monitor must still open
        _records(home).update(key, lambda _: record)
    return plan, record


def monitor_plans(home: Home) -> dict[str, Plan | InputError]:
    """A model that cannot run on the data gives its reason, and does not hold up the others."""
    return {key: _monitor_plan(home, key)[0] for key in QUICKEST_FIRST}


def submit_monitors(home: Home) -> dict[str, Plan | InputError]:
    plans = monitor_plans(home)
    for plan in plans.values():
        if isinstance(plan, Plan) and plan.id not in home.runs:
            submit(home.jobs, plan, Urgency.MONITOR)
    return plans


def estimate_monitors(home: Home) -> dict[str, StoredRun | InputError]:
    """In this process, for the command line."""
    from runs.planning.execute import run_here  # it imports numba, which web workers can do without

    return {
        key: run_here(home.runs, plan) if isinstance(plan, Plan) else plan
        for key, plan in monitor_plans(home).items()
    }


def _job(home: Home, key: str, record: dict[str, Any]) -> Job | None:
    """Queued if it never was, or its run has been deleted. A failed one waits for the analyst."""
    job = home.jobs.get(record["run"])
    if (not job or job.status is Status.DONE) and record["run"] not in home.runs:
        with suppress(DiskFullError):
            home.jobs.submit(record["run"], key, record["spec"], Urgency.MONITOR)
        return home.jobs.get(record["run"])
    return job


def _monitor(home: Home, key: str, revision: str) -> Monitor:
    records = _records(home).history(key, _REMEMBERED)
    if not records or records[0]["revision"] != revision:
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
    """As they stand. Any that is missing on the present data is queued."""
    revision = home.data_revision()
    return {key: _monitor(home, key, revision) for key in QUICKEST_FIRST}


def monitor_ids(home: Home) -> set[str]:
    """Each model's run on the present data and on those before."""
    ids = (
        dict.fromkeys(r.get("run", "") for r in _records(home).history(key, _REMEMBERED))
        for key in MODELS
    )
    return {run_id for found in ids for run_id in list(found)[:2]}


def monitor_policy(home: Home) -> ScoringOptions:
    """The threshold or utilities, and the chronology, by which the monitor reads the index."""
    saved = dict(Documents(home.path, "setting").get(_POLICY) or {})
    if saved.get("chronology") not in home.chronologies.all():
        saved.pop("chronology", None)
    return ScoringOptions.parse(saved)


def set_monitor_policy(home: Home, options: Settings) -> None:
    kept = set(ScoringOptions.model_fields) - {"signal"}
    Documents(home.path, "setting").save(_POLICY, options.model_dump(mode="json", include=kept))
