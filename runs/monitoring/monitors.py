"""Each economy's `monitor` presets on the present data, and the runs that they gave before."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from data_sources.economies import DEFAULT_ECONOMY
from data_sources.economies.roles import in_economy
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
    set_up: bool = True  # If it is not, `fault` says what the economy's series lack.


def _records(home: Home) -> Documents:
    return Documents(home.path, "monitor")


def _named(name: str, economy: str) -> str:
    """Name an economy's document. Those of the first release have no key, and mean the default."""
    return name if economy == DEFAULT_ECONOMY else in_economy(economy, name)


def _set_up(economy: str) -> list[str]:
    return [key for key in QUICKEST_FIRST if not MODELS[key].lacks(economy)]


def _refusal(key: str, error: InputError) -> InputError:
    return InputError(f"The {key} monitor cannot run on these data. {error}")


def _monitor_plan(
    home: Home, key: str, economy: str
) -> tuple[Plan | Deferred | InputError, dict[str, Any]]:
    """Planning takes a while, so pages read the record that this leaves."""
    record: dict[str, Any] = {"revision": home.data_revision()}
    if cast := home.economy(economy).series:
        record["series"] = cast
    plan: Plan | Deferred | InputError
    try:
        plan = plan_in(home, MODELS[key], MODELS[key].build_spec(DEFAULT_PRESET, {}, economy))
        record |= {"run": plan.id, "spec": plan.settings}
        if isinstance(plan, Deferred):
            record["deferred"] = True
    except InputError as error:
        plan, record["fault"] = _refusal(key, error), str(error)
    with suppress(DiskFullError):  # The Monitor must still open.
        _records(home).update(_named(key, economy), lambda _: record)
    return plan, record


def submit_monitors(home: Home) -> list[InputError]:
    """Queue the default economy's that are missing. One that cannot run gives its reason."""
    plans = [_monitor_plan(home, key, DEFAULT_ECONOMY)[0] for key in QUICKEST_FIRST]
    for plan in plans:
        if not isinstance(plan, InputError) and plan.id not in home.runs:
            submit(home.jobs, plan, Urgency.MONITOR)
    return [plan for plan in plans if isinstance(plan, InputError)]


def estimate_monitors(
    home: Home, tell: Tell = silently, economy: str = DEFAULT_ECONOMY
) -> dict[str, StoredRun | InputError]:
    """Estimate those that are missing in this process, for the command line and Python."""
    found: dict[str, StoredRun | InputError] = {}
    for key in _set_up(economy):
        try:
            while isinstance(plan := _monitor_plan(home, key, economy)[0], Deferred):
                run_here(home.runs, plan.needs, tell)
            found[key] = plan if isinstance(plan, InputError) else run_here(home.runs, plan, tell)
        except InputError as error:
            found[key] = _refusal(key, error)
    return found


def _job(home: Home, key: str, record: dict[str, Any], urgency: Urgency) -> Job | None:
    """Queue it if it never was, or its run has been deleted. A failed one waits for the analyst."""
    job = home.jobs.get(record["run"])
    wanted_sooner = job and job.active and job.urgency == Urgency.BACKGROUND > urgency
    if (not job or job.status is Status.DONE or wanted_sooner) and record["run"] not in home.runs:
        revision = record["revision"] if "deferred" in record else ""
        with suppress(DiskFullError):
            home.jobs.submit(record["run"], key, record["spec"], urgency, revision)
        return home.jobs.get(record["run"])
    return job


def _monitor(home: Home, key: str, economy: str, revision: str, urgency: Urgency) -> Monitor:
    if lacking := MODELS[key].lacks(economy):
        return Monitor(key, None, fault=lacking, set_up=False)
    records = _records(home).history(_named(key, economy), _REMEMBERED)
    if not records or records[0]["revision"] != revision or "deferred" in records[0]:
        records = [_monitor_plan(home, key, economy)[1], *records]
    # A run made when other series played the roles is not an earlier state of this one.
    records = [one for one in records if one.get("series") == records[0].get("series")]
    job = _job(home, key, records[0], urgency) if "run" in records[0] else None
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


def monitors(
    home: Home, economy: str = DEFAULT_ECONOMY, urgency: Urgency = Urgency.MONITOR
) -> dict[str, Monitor]:
    """Report each monitor as it stands, and queue any that is missing on the present data."""
    revision = home.data_revision()
    return {key: _monitor(home, key, economy, revision, urgency) for key in QUICKEST_FIRST}


def planned_runs(home: Home) -> dict[str, set[str]]:
    """Name each economy's runs as they were last planned, stored or not."""
    records = _records(home).all()
    return {
        economy: {records.get(_named(key, economy), {}).get("run", "") for key in MODELS} - {""}
        for economy in home.monitored()
    }


def monitor_ids(home: Home) -> set[str]:
    """Name each monitor's run on the present data and on those before."""
    names = (_named(key, economy) for economy in home.monitored() for key in MODELS)
    ids = (
        dict.fromkeys(r.get("run", "") for r in _records(home).history(name, _REMEMBERED))
        for name in names
    )
    return {run_id for found in ids for run_id in list(found)[:2]}


def monitor_policy(home: Home, economy: str = DEFAULT_ECONOMY) -> ScoringOptions | None:
    """Give the threshold or utilities, and the chronology, that someone chose for the index."""
    if (saved := Documents(home.path, "setting").get(_named(_POLICY, economy))) is None:
        return None
    if saved.get("chronology") not in home.chronologies.all():
        saved.pop("chronology", None)
    return ScoringOptions.parse(saved)


def forget_monitor_policy(home: Home, economy: str = DEFAULT_ECONOMY) -> None:
    Documents(home.path, "setting").delete(_named(_POLICY, economy))


def set_monitor_policy(home: Home, options: Settings, economy: str = DEFAULT_ECONOMY) -> None:
    kept = options.model_dump(mode="json", include=set(ScoringOptions.model_fields) - {"signal"})
    Documents(home.path, "setting").save(_named(_POLICY, economy), kept)
