"""One job's tasks on Dask, and the provisional results that they give on the way."""

import time
import uuid
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from distributed import Client, Event, Future

from estimation.spec import SamplerSpec, Spec
from runs import tasks
from runs.execute import store_estimate
from runs.jobs import Job, Urgency
from runs.plan import Plan
from runs.store import RunStore, preview_id

_WORTH_REFINING = 4.0  # seconds still to wait. A refinement takes about one from the run.


class Attempt:
    def __init__(self, client: Client, job: Job, plan: Plan) -> None:
        self.job, self.plan, self.name = job, plan, f"run-{uuid.uuid4().hex}"
        self.shares: dict[int, float] = {}
        self.began = time.perf_counter()
        self.latest_preview = ""
        self._client, spec = client, plan.resolved.spec
        # Older jobs go first, so that each finishes soon and not all of them late.
        self._priority = -(job.urgency * 10**14 + int(1000 * job.submitted))
        self._previews: list[tuple[Spec, Future[Any]]] = []
        self._stage, self._chains_shown = 0, 0
        if job.urgency == Urgency.WAITED_FOR and (changes := spec.preview()):
            quick = spec.model_copy(update=changes)
            self._previews.append((quick, self._combine(quick, self._run(quick, "quick", 2), 3)))
        self.parts = self._run(spec, "part", 0)
        self.result = self._combine(spec, self.parts, 0)

    def _submit(self, task: Any, spec: Spec, *arguments: Any, lead: int) -> Future[Any]:
        request = tasks.Request(self.plan.model.key, spec, self.plan.resolved.inputs)
        key, priority = f"{self.name}-{uuid.uuid4().hex[:8]}", self._priority + lead
        return self._client.submit(task, request, *arguments, key=key, priority=priority)

    def _run(self, spec: Spec, kind: str, lead: int) -> list[Future[Any]]:
        return [
            self._submit(tasks.run_task, spec, index, self.name, kind == "part", lead=lead)
            for index in range(self.plan.model.estimator.task_count(spec))
        ]

    def _combine(self, spec: Spec, parts: Sequence[Future[Any]], lead: int) -> Future[Any]:
        return self._submit(tasks.combine, spec, list(parts), lead=lead)

    @property
    def progress(self) -> float:
        return sum(self.shares.copy().values()) / len(self.parts)

    def _refine(self) -> None:
        """From the chains that have finished, each time that their number has doubled."""
        spec, done = self.plan.resolved.spec, [part for part in self.parts if part.done()]
        left = (time.perf_counter() - self.began) * (1 / max(self.progress, 1e-3) - 1)
        doubled = max(2, 2 * self._chains_shown) <= len(done) < len(self.parts)
        if isinstance(spec, SamplerSpec) and doubled and left > _WORTH_REFINING:
            self._chains_shown, fewer = len(done), spec.model_copy(update={"chains": len(done)})
            self._previews.append((fewer, self._combine(fewer, done, 1)))

    def store_previews(self, store: RunStore) -> None:
        """They are never the stored run, and one that fails is passed over."""
        if self.job.urgency == Urgency.WAITED_FOR:
            self._refine()
        while self._previews and self._previews[0][1].done():
            spec, future = self._previews.pop(0)
            if future.status == "finished":
                self._stage += 1
                name = preview_id(self.plan.id, f"{self.job.attempt}x{self._stage}")
                plan = replace(self.plan, id=name, resolved=replace(self.plan.resolved, spec=spec))
                store_estimate(store, plan, future.result(), time.perf_counter() - self.began)
                self.latest_preview = name

    def stop(self) -> None:
        self._client.cancel([self.result, *self.parts, *(one for _, one in self._previews)])
        Event(self.name, client=self._client).set()
