"""One job's tasks on Dask, and the previews that go ahead of them."""

import time
import uuid
from dataclasses import replace
from typing import Any

from distributed import Client, Event, Future

from estimation.spec import Spec
from runs.jobs import tasks
from runs.planning.execute import store_estimate
from runs.planning.plan import Plan
from runs.storage.job_table import Job, Urgency
from runs.storage.run_store import RunStore, preview_id

_PREVIEW_LEAD = 60_000  # milliseconds by which a preview counts as older than its job


class Attempt:
    def __init__(self, client: Client, job: Job, plan: Plan) -> None:
        self.job, self.plan, self.name = job, plan, f"run-{uuid.uuid4().hex}"
        self.shares: dict[int, float] = {}
        self.began, self.latest_preview = time.perf_counter(), ""
        self._client, spec = client, plan.resolved.spec
        # Older jobs go first, so that each finishes soon and not all of them late.
        self._priority = -(job.urgency * 10**14 + int(1000 * job.submitted))
        self._previews: list[tuple[int, Spec, Future[Any]]] = []
        previews = spec.previews() if job.urgency == Urgency.WAITED_FOR else ()
        for stage, changes in enumerate(previews):
            quick = spec.model_copy(update=changes)
            future = self._submit(tasks.preview, quick, self.name, lead=_PREVIEW_LEAD - stage)
            self._previews.append((stage, quick, future))
        self.parts = [
            self._submit(tasks.run_task, spec, index, self.name)
            for index in range(plan.model.estimator.task_count(spec))
        ]
        self.result = self._submit(tasks.combine, spec, self.parts)

    def _submit(self, task: Any, spec: Spec, *arguments: Any, lead: int = 0) -> Future[Any]:
        request = tasks.Request(self.plan.model.key, spec, self.plan.resolved.inputs)
        key, priority = f"{self.name}-{uuid.uuid4().hex[:8]}", self._priority + lead
        return self._client.submit(task, request, *arguments, key=key, priority=priority)

    @property
    def progress(self) -> float:
        return sum(self.shares.copy().values()) / len(self.parts)

    def store_preview(self, store: RunStore) -> None:
        """Store the best preview that is ready, passing over any that failed."""
        ready = [one for one in self._previews if one[2].status == "finished"]
        if ready:
            stage, spec, future = ready[-1]
            self._previews = [one for one in self._previews if one[0] > stage]
            name = preview_id(self.plan.id, f"{self.job.attempt}x{stage}")
            plan = replace(self.plan, id=name, resolved=replace(self.plan.resolved, spec=spec))
            store_estimate(store, plan, future.result(), time.perf_counter() - self.began)
            self.latest_preview = name

    def stop(self) -> None:
        if self._client.status == "running":
            self._client.cancel([self.result, *self.parts, *(one[2] for one in self._previews)])
            Event(self.name, client=self._client).set()
