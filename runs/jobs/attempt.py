"""One job's tasks on Dask, and the previews that go ahead of them."""

import logging
import time
import uuid
from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any

from distributed import Client, Event, Future

from estimation.spec import Spec
from runs.jobs import tasks
from runs.planning.execute import store_estimate
from runs.planning.plan import Plan
from runs.storage.home import Home
from runs.storage.job_table import Job, Urgency
from runs.storage.run_store import RunStore, preview_id
from runs.studies.window import Window
from runs.studies.window_batch import gather

logger = logging.getLogger(__name__)

_PREVIEW_LEAD = 60_000  # milliseconds by which a preview counts as older than its job


class Attempt(ABC):
    parts: list[Future[Any]]
    result: Future[Any]
    run_id = ""  # of the run that it will store, if it stores one

    def __init__(self, client: Client, job: Job) -> None:
        self.job, self.name, self._client = job, f"run-{uuid.uuid4().hex}", client
        self.shares: dict[int, float] = {}
        self.began, self._futures = time.perf_counter(), list[Future[Any]]()

    def _submit(self, task: Any, request: tasks.Request, *rest: Any, lead: int = 0) -> Future[Any]:
        # Older jobs go first, so that each finishes soon and not all of them late.
        priority = lead - (self.job.urgency * 10**14 + int(1000 * self.job.submitted))
        key = f"{self.name}-{uuid.uuid4().hex[:8]}"
        self._futures.append(self._client.submit(task, request, *rest, key=key, priority=priority))
        return self._futures[-1]

    @property
    def progress(self) -> float:
        return sum(self.shares.copy().values()) / len(self.parts)

    def preview(self, store: RunStore) -> str:
        """Store any rough result that is ready, and name the latest."""
        return ""

    @abstractmethod
    def store(self, home: Home) -> None: ...

    def stop(self) -> None:
        if self._client.status == "running":
            self._client.cancel(self._futures)
            Event(self.name, client=self._client).set()


class WindowAttempt(Attempt):
    def __init__(self, client: Client, job: Job, home: Home) -> None:
        super().__init__(client, job)
        window = Window(**job.spec)
        given, self._store = gather(home, window)
        request = tasks.Request(job.model, window, given)
        self.result = self._submit(tasks.window, request, self.name)
        self.parts = [self.result]

    def store(self, home: Home) -> None:
        self._store(self.result.result())


class RunAttempt(Attempt):
    def __init__(self, client: Client, job: Job, plan: Plan) -> None:
        super().__init__(client, job)
        self._plan, self.run_id, self._latest_preview = plan, plan.id, ""
        spec = plan.resolved.spec
        request = tasks.Request(plan.model.key, spec, plan.resolved.inputs)
        self._previews: list[tuple[int, Spec, Future[Any]]] = []
        previews = spec.previews() if job.urgency == Urgency.WAITED_FOR else ()
        for stage, changes in enumerate(previews):
            quick = spec.model_copy(update=changes)
            asked = replace(request, spec=quick)
            future = self._submit(tasks.preview, asked, self.name, lead=_PREVIEW_LEAD - stage)
            self._previews.append((stage, quick, future))
        self.parts = [
            self._submit(tasks.run_task, request, index, self.name)
            for index in range(plan.model.estimator.task_count(spec))
        ]
        self.result = self._submit(tasks.combine, request, self.parts)

    def preview(self, store: RunStore) -> str:
        """Store the best preview that is ready, passing over any that failed."""
        ready = [one for one in self._previews if one[2].status == "finished"]
        if ready:
            stage, spec, future = ready[-1]
            self._previews = [one for one in self._previews if one[0] > stage]
            name = preview_id(self.run_id, f"{self.job.attempt}x{stage}")
            plan = replace(self._plan, id=name, resolved=replace(self._plan.resolved, spec=spec))
            store_estimate(store, plan, future.result(), time.perf_counter() - self.began)
            self._latest_preview = name
        return self._latest_preview

    def store(self, home: Home) -> None:
        estimate, seconds = self.result.result(), time.perf_counter() - self.began
        store_estimate(home.runs, self._plan, estimate, seconds)
        logger.info("Stored %s run %s after %.1f s", self.job.model, self.run_id, seconds)
