"""A request that has been checked against the data, and so has an id."""

import hashlib
import json
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import pandas as pd

from data_sources.catalogue.formulas import Available
from data_sources.errors import DataError
from data_sources.series import fingerprint
from estimation.errors import InputError
from estimation.model import Variable
from estimation.spec import ReplayableSpec, Spec
from runs.inputs.resolved import Resolved, source_hashes
from runs.models.registry import Model, find_model
from runs.storage.home import Home
from runs.storage.job_table import JobTable, Urgency
from runs.storage.run_store import StoredRun

ID_LENGTH = 16
_MONTH_END = pd.offsets.MonthEnd().rollforward


@dataclass(frozen=True, eq=False)
class Plan:
    id: str
    model: Model
    resolved: Resolved


def _without_later_data(spec: ReplayableSpec, available: Available) -> Available:
    """Cut before any transformation, since some of them look ahead."""
    end = pd.Timestamp(str(spec.end))
    to_edge = pd.offsets.Week(weekday=4).rollback if spec.period == "week" else _MONTH_END
    last = to_edge(end).date()
    cut = {key: replace(one, values=one.ended_by(last)) for key, one in available.items()}
    return {key: one for key, one in cut.items() if len(one.values)}


def make_plan(model: Model, spec: Spec, available: Available) -> Plan:
    if isinstance(spec, ReplayableSpec) and spec.ignore_later_data:
        available = _without_later_data(spec, available)
    try:
        resolved = model.resolve(spec, available)
    except DataError as error:
        raise InputError(str(error)) from None
    revised = [one["series"] for one in resolved.sources if one["revised"]]
    if revised:
        resolved.notes.append(
            f"No version from {spec.as_of} is stored for {len(revised)} of the "
            f"{len(resolved.sources)} series, so today's revised values up to then stand in: "
            f"{', '.join(revised)}."
        )
    return plan_resolved(model, resolved)


def plan_in(home: Home, model: Model, spec: Spec) -> Plan:
    """On the home's data, as of the day that the spec names."""
    if spec.as_of and spec.as_of > date.today():
        raise InputError(
            f"{spec.as_of} is in the future. Leave it empty for today's data.", "as_of"
        )
    return make_plan(model, spec, home.available_series(spec.as_of))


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
    return Plan(digest[:ID_LENGTH], model, resolved)


def submit(jobs: JobTable, plan: Plan, urgency: Urgency = Urgency.WAITED_FOR) -> None:
    jobs.submit(plan.id, plan.model.key, plan.resolved.spec.model_dump(mode="json"), urgency)


def _same_sources(resolved: Resolved, run: StoredRun) -> bool:
    """Another processor rounds the transformations differently, and so gives another id."""
    return source_hashes(resolved.sources) == source_hashes(run.record["inputs"]) and all(
        (was := run.variables.get(key)) and (was.formula, _kind(was)) == (now.formula, _kind(now))
        for key, now in resolved.inputs.variables.items()
    )


def current_plan(home: Home, run: StoredRun) -> Plan:
    """A stored run's plan, for others that are to be set beside it."""
    model = find_model(run.record["model"])
    if run.record["version"] != model.version:
        changed = "The model's code has"
    else:
        plan = plan_in(home, model, model.spec.parse(run.record["spec"]))
        if plan.id == run.id or _same_sources(plan.resolved, run):
            return plan
        changed = "The data have"
    raise InputError(
        f"{changed} changed since this run, so new runs would not be comparable with it. "
        "Press Estimate first."
    )
