"""A request that has been checked against the data, and so has an id."""

import hashlib
import json
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any

import pandas as pd

from data_sources.catalogue.formulas import Available
from data_sources.catalogue.indicators import OWN_INDEX, OWN_INDEX_NAME
from data_sources.catalogue.publication import Past
from data_sources.errors import DataError
from data_sources.frequency import Frequency
from data_sources.series import Series, fingerprint
from estimation.errors import InputError
from estimation.model import Variable
from estimation.spec import ReplayableSpec, Spec
from runs.findings.signal import signal_table
from runs.inputs.resolved import Resolved, source_hashes
from runs.models.definition import Model
from runs.models.registry import LEAD, find_model
from runs.storage.home import Home
from runs.storage.job_table import JobTable, Urgency, ticket_for
from runs.storage.run_store import StoredRun

_ID_LENGTH = 16
_MONTH_END = pd.offsets.MonthEnd().rollforward


@dataclass(frozen=True, eq=False)
class Plan:
    id: str
    model: Model
    resolved: Resolved
    revision = ""  # Its id already covers the data.

    @property
    def settings(self) -> dict[str, Any]:
        return self.resolved.spec.model_dump(mode="json")


@dataclass(frozen=True, eq=False)
class Deferred:
    """A request that reads a run which is not stored yet, and so has a ticket in place of an id."""

    id: str
    model: Model
    settings: dict[str, Any]
    revision: str  # of the data that it was asked on
    needs: Plan


def _without_later_data(spec: ReplayableSpec, available: Available) -> Available:
    end = pd.Timestamp(str(spec.end))
    to_edge = pd.offsets.Week(weekday=4).rollback if spec.period == "week" else _MONTH_END
    return Past(available, delays=False).known_on(to_edge(end).date())


def resolve(model: Model, spec: Spec, available: Available) -> Resolved:
    if isinstance(spec, ReplayableSpec) and spec.ignore_later_data:
        available = _without_later_data(spec, available)
    try:
        return model.resolve(spec, available)
    except DataError as error:
        raise InputError(str(error)) from None


def make_plan(model: Model, spec: Spec, available: Available) -> Plan:
    resolved = resolve(model, spec, available)
    revised = [one["series"] for one in resolved.sources if one["revised"]]
    if revised:
        resolved.notes.append(
            f"No version from {spec.as_of} is stored for {len(revised)} of the "
            f"{len(resolved.sources)} series, so today's revised values up to then stand in: "
            f"{', '.join(revised)}."
        )
    return plan_resolved(model, resolved)


def variable_keys(spec: Spec) -> list[str]:
    settings = [key for key, about in spec.settings().items() if about.kind.startswith("variable")]
    chosen = [value for key in settings if (value := getattr(spec, key))]
    return [key for value in chosen for key in ([value] if isinstance(value, str) else value)]


def _reads_own_index(model: Model, spec: Spec) -> bool:
    return model.takes_own_index and any(OWN_INDEX in key for key in variable_keys(spec))


@lru_cache(maxsize=4)
def _index_plan(home: Home, _revision: str, as_of: date | None) -> Plan:
    """The plan is kept, since finding the index's run means resolving its whole panel."""
    spec = LEAD.build_spec(LEAD.lent_preset, {"as_of": as_of})
    return make_plan(LEAD, spec, home.available_series(as_of))


def _with_own_index(available: Available, run: StoredRun) -> Available:
    index = signal_table("index", run.table)["value"].rename_axis(None)
    source = f"{OWN_INDEX_NAME}, run {run.id}"
    series = Series(OWN_INDEX, Frequency.WEEKLY, index, source, OWN_INDEX_NAME)
    return {**available, (OWN_INDEX, Frequency.WEEKLY): series}


def plan_in(home: Home, model: Model, spec: Spec) -> Plan | Deferred:
    """Plan on the home's data, as they stood on the day that the spec names."""
    if spec.as_of and spec.as_of > date.today():
        raise InputError(
            f"{spec.as_of} is in the future. Leave it empty for today's data.", "as_of"
        )
    revision, available = home.data_revision(), home.available_series(spec.as_of)
    if _reads_own_index(model, spec):
        if (index := _index_plan(home, revision, spec.as_of)).id not in home.runs:
            settings = spec.model_dump(mode="json")
            return Deferred(
                ticket_for(model.key, settings, revision), model, settings, revision, index
            )
        available = _with_own_index(available, home.runs.load(index.id))
    return make_plan(model, spec, available)


def _kind(one: Variable) -> list[Any]:
    return [one.stress_sign, one.frequency, one.summed, one.logged, one.differences, one.region]


def plan_resolved(model: Model, resolved: Resolved) -> Plan:
    """The id hashes all that the result depends on: spec, input values and estimator version."""
    values = {
        name: [[key, fingerprint(column.dropna())] for key, column in frame.items()]
        for name, frame in resolved.inputs.frames.items()
    }
    kinds = {key: _kind(one) for key, one in resolved.inputs.variables.items()}
    request = [model.key, model.version, resolved.spec.model_dump(mode="json"), values, kinds]
    digest = hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()
    return Plan(digest[:_ID_LENGTH], model, resolved)


def submit(jobs: JobTable, plan: Plan | Deferred, urgency: Urgency = Urgency.WAITED_FOR) -> None:
    jobs.submit(plan.id, plan.model.key, plan.settings, urgency, plan.revision)


def _same_sources(resolved: Resolved, run: StoredRun) -> bool:
    """Another processor rounds the transformations differently, and so gives another id."""
    return source_hashes(resolved.sources) == source_hashes(run.record["inputs"]) and all(
        (was := run.variables.get(key)) and (was.formula, _kind(was)) == (now.formula, _kind(now))
        for key, now in resolved.inputs.variables.items()
    )


def current_plan(home: Home, run: StoredRun) -> Plan:
    """Plan a stored run again, to make sure that new runs can be set beside it."""
    model = find_model(run.record["model"])
    if run.record["version"] != model.version:
        changed = "The model's code has"
    else:
        plan = plan_in(home, model, model.spec.parse(run.record["spec"]))
        if isinstance(plan, Plan) and (plan.id == run.id or _same_sources(plan.resolved, run)):
            return plan
        changed = "The data have"
    raise InputError(
        f"{changed} changed since this run, so new runs would not be comparable with it. "
        "Estimate it again first."
    )
