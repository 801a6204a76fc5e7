"""Comparing the MS-SBVAR's variants. Each is a run of its own, on one run's data and priors."""

import json
import math
from dataclasses import dataclass, replace
from typing import Any

from estimation.ms_sbvar.spec import PAPER_VARIANTS, MsSbvarSpec
from runs.home import Home
from runs.jobs import Job
from runs.models import MODELS
from runs.plan import Plan, current_plan, plan_resolved
from runs.store import StoredRun

_MODEL = MODELS["ms-sbvar"]
_SAMPLER = [key for key, about in MsSbvarSpec.settings().items() if about.group == "Sampler"]


@dataclass(frozen=True, eq=False)
class Variant:
    spec: MsSbvarSpec
    run: StoredRun | None  # the best that is stored, whatever its sampler's settings
    request: Plan | None  # a first run, or a longer one if that has not converged
    job: Job | None

    @property
    def evidence(self) -> dict[str, dict[str, float]]:
        return dict(self.run.record["summary"].get("evidence", {})) if self.run else {}


def _family(run: StoredRun) -> str:
    """What runs must share for their densities to be comparable."""
    free = {*_SAMPLER, *PAPER_VARIANTS[0]}
    spec = {key: value for key, value in run.record["spec"].items() if key not in free}
    data = [[one["series"], one["hash"]] for one in run.record["inputs"]]
    return json.dumps([run.record["model"], run.record.get("version"), spec, data], sort_keys=True)


def _relatives(home: Home, run: StoredRun) -> list[StoredRun]:
    """From the least trustworthy to the most."""
    family, others = _family(run), home.runs.all()[0]
    found = [one for one in others if one.record["model"] == _MODEL.key and _family(one) == family]
    return sorted(
        found, key=lambda one: (one.record["converged"], one.record["timing"]["iterations"], one.id)
    )


def _structure(spec: MsSbvarSpec) -> tuple[Any, ...]:
    return spec.variance_regimes, spec.coefficient_regimes, *spec.switching_equations


def compare_variants(home: Home, run: StoredRun) -> list[Variant]:
    """The paper's eleven and the run's own, the highest marginal data density first."""
    own = MsSbvarSpec.parse(run.record["spec"])
    plan = current_plan(home, run)
    specs = [own, *(own.model_copy(update=changes) for changes in PAPER_VARIANTS)]
    stored = {
        _structure(MsSbvarSpec.parse(one.record["spec"])): one for one in _relatives(home, run)
    }
    variants = []
    for structure, spec in {_structure(one): one for one in specs}.items():
        best, request = stored.get(structure), None
        if best:
            spec = MsSbvarSpec.parse(best.record["spec"])
        if not best or not best.record["converged"]:
            wanted = spec.model_copy(update=spec.longer()) if best else spec
            request = plan_resolved(_MODEL, replace(plan.resolved, spec=wanted))
        job = home.jobs.get(request.id) if request else None
        variants.append(Variant(spec, best, request, job))
    return sorted(
        variants, key=lambda one: -one.evidence.get("bridge", {}).get("log_density", -math.inf)
    )


def outstanding(variants: list[Variant]) -> list[Plan]:
    """Those never estimated, or once there are none, those that have not converged."""
    waiting = [one for one in variants if not one.run] or variants
    return [one.request for one in waiting if one.request]
