"""A request that has been checked against the data, and so has an id."""

import hashlib
import json
from dataclasses import dataclass
from datetime import date

from data_sources.errors import DataError
from data_sources.formulas import Available
from data_sources.series import fingerprint
from estimation.errors import InputError
from estimation.spec import Spec
from runs.home import Home
from runs.inputs.resolved import Resolved
from runs.jobs import JobTable
from runs.models import Model

ID_LENGTH = 16


@dataclass(frozen=True, eq=False)
class Plan:
    id: str
    model: Model
    resolved: Resolved


def make_plan(model: Model, spec: Spec, available: Available) -> Plan:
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


def plan_resolved(model: Model, resolved: Resolved) -> Plan:
    """The id hashes all that the result depends on: spec, input values and estimator version."""
    values = {
        name: [[key, fingerprint(column.dropna())] for key, column in frame.items()]
        for name, frame in resolved.inputs.frames.items()
    }
    kinds = {
        key: [v.stress_sign, v.frequency, v.summed, v.logged, v.differences, v.region]
        for key, v in resolved.inputs.variables.items()
    }
    request = [model.key, model.version, resolved.spec.model_dump(mode="json"), values, kinds]
    digest = hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()
    return Plan(digest[:ID_LENGTH], model, resolved)


def submit(jobs: JobTable, plan: Plan) -> None:
    jobs.submit(plan.id, plan.model.key, plan.resolved.spec.model_dump(mode="json"))
