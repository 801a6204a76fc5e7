"""Comparing the MS-SBVAR's variants. Each is a run of its own, on one run's data and priors."""

import json
import math
from dataclasses import dataclass, replace
from typing import Any

from estimation.errors import InputError
from estimation.ms_sbvar.spec import PAPER_VARIANTS, MsSbvarSpec
from runs.inputs.resolved import source_hashes
from runs.models.registry import MODELS
from runs.planning.plan import Plan, current_plan, plan_resolved
from runs.storage.home import Home
from runs.storage.job_table import Job
from runs.storage.run_store import StoredRun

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

    @property
    def converged(self) -> bool:
        return bool(self.run and self.run.record["converged"])


@dataclass(frozen=True, eq=False)
class Comparison:
    variants: list[Variant]  # the highest marginal data density first
    obstacle: str  # why no more can be estimated, if so

    @property
    def outstanding(self) -> list[Plan]:
        """Those never estimated, or once there are none, those that have not converged."""
        waiting = [one for one in self.variants if not one.run] or self.variants
        return [one.request for one in waiting if one.request]


def _family(run: StoredRun) -> str:
    """What runs must share for their densities to be comparable."""
    free = {*_SAMPLER, *PAPER_VARIANTS[0]}
    spec = {key: value for key, value in run.record["spec"].items() if key not in free}
    data = source_hashes(run.record["inputs"])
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


def _variant(home: Home, spec: MsSbvarSpec, best: StoredRun | None, base: Plan | None) -> Variant:
    if best:
        spec = MsSbvarSpec.parse(best.record["spec"])
    if not base or (best and best.record["converged"]):
        return Variant(spec, best, None, None)
    wanted = spec.model_copy(update=spec.longer()) if best else spec
    request = plan_resolved(_MODEL, replace(base.resolved, spec=wanted))
    if request.id not in home.runs:
        return Variant(spec, best, request, home.jobs.get(request.id))
    if best and best.id == request.id:  # it can run no longer
        return Variant(spec, best, None, None)
    # Stored with the same inputs, though from series that have changed outside the sample.
    return _variant(home, spec, home.runs.load(request.id), base)


def compare_variants(home: Home, run: StoredRun) -> Comparison:
    """The paper's eleven and the run's own. Those that are stored outlast their data."""
    own = MsSbvarSpec.parse(run.record["spec"])
    try:
        base, obstacle = current_plan(home, run), ""
    except InputError as error:
        base, obstacle = None, str(error)
    specs = [own, *(own.model_copy(update=changes) for changes in PAPER_VARIANTS)]
    stored = {
        _structure(MsSbvarSpec.parse(one.record["spec"])): one for one in _relatives(home, run)
    }
    variants = [
        _variant(home, spec, stored.get(structure), base)
        for structure, spec in {_structure(one): one for one in specs}.items()
    ]
    variants.sort(key=lambda one: -one.evidence.get("bridge", {}).get("log_density", -math.inf))
    return Comparison(variants, obstacle)
