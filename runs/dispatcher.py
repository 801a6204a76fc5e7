"""Carries jobs from the job table to Dask, and their results to the run store."""

import logging
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from distributed import Client, Event, Future, KilledWorker, fire_and_forget

from data_sources.errors import DataError
from estimation.errors import InputError
from runs import tasks
from runs.data_jobs import DataJobs
from runs.execute import store_estimate
from runs.home import Home
from runs.jobs import DATA_JOB, Job, Status, Urgency
from runs.models import MODELS, find_model
from runs.monitors import QUICKEST_FIRST
from runs.plan import Plan, plan_in

logger = logging.getLogger(__name__)


@dataclass
class _Attempt:
    job: Job
    plan: Plan
    result: Future[Any]
    parts: list[Future[Any]]
    began: float = field(default_factory=time.perf_counter)
    shares: dict[int, float] = field(default_factory=dict)


def _explain(error: BaseException) -> str:
    if isinstance(error, InputError | DataError):
        return str(error)
    if isinstance(error, KilledWorker):
        return (
            "The workers stopped several times on this run, perhaps for lack of memory. Keep fewer "
            "draws or series, and estimate again."
        )
    logger.error("A run failed", exc_info=error)
    return (
        f"The estimation broke down ({type(error).__name__}: {error}). Try less extreme priors or "
        "another sample. The server's log has the details."
    )


class Dispatcher:
    def __init__(self, home: Home, client: Client, needs_compiling: Callable[[str], bool]) -> None:
        self._home, self._client = home, client
        self._data_jobs = DataJobs(home)
        self._attempts: dict[str, _Attempt] = {}
        self._compiling = set(filter(needs_compiling, MODELS))
        client.subscribe_topic(tasks.TOPIC, self._hear)
        # One worker compiles a model, and the others then find it in the cache.
        self._kernels = {key: self._load_kernels(key) for key in QUICKEST_FIRST}
        self._cold = set(MODELS)
        self._threads = max(1, sum(client.nthreads().values()))

    def _load_kernels(self, model: str, **placement: Any) -> Future[Any]:
        return self._client.submit(tasks.load_kernels, model, pure=False, **placement)

    def _warm_other_workers(self) -> None:
        for model in [key for key in self._cold if self._kernels[key].done()]:
            self._cold.remove(model)
            self._compiling.discard(model)
            for worker in self._client.nthreads():
                fire_and_forget(
                    self._load_kernels(model, workers=[worker], allow_other_workers=True)
                )

    def _hear(self, event: tuple[float, dict[str, Any]]) -> None:
        news = event[1]
        if "compiling" in news:
            self._compiling.add(news["compiling"])
        elif attempt := self._attempts.get(news["attempt"]):
            attempt.shares[news["task"]] = news["share"]

    def step(self) -> None:
        """Bring Dask and the job table up to date with each other."""
        self._warm_other_workers()
        active = self._home.jobs.active()
        self._data_jobs.step([job for job in active if job.model == DATA_JOB])
        jobs = {(job.id, job.attempt): job for job in active if job.model != DATA_JOB}
        for name, attempt in list(self._attempts.items()):
            job = jobs.pop((attempt.job.id, attempt.job.attempt), None)
            if job is None:
                self._stop(name)
            elif attempt.result.done():
                self._finish(name)
            else:
                self._report(job, attempt)
        for job in jobs.values():
            # Enough to keep the workers busy. More would only hold memory and delay this loop.
            if job.urgency > Urgency.WAITED_FOR and len(self._attempts) > self._threads:
                break
            try:
                self._start(job)
            except Exception as error:
                self._home.jobs.update(job, Status.FAILED, message=_explain(error))

    def _set(self, job: Job, status: Status, progress: float = 0.0) -> None:
        if (job.status, job.progress) != (status, progress):
            self._home.jobs.update(job, status, progress)

    def _start(self, job: Job) -> None:
        if job.id in self._home.runs:
            self._set(job, Status.DONE, 1.0)
            return
        model = find_model(job.model)
        kernels = self._kernels[model.key]
        if not kernels.done():
            self._set(job, Status.COMPILING if model.key in self._compiling else Status.QUEUED)
            return
        plan = plan_in(self._home, model, model.spec.parse(job.spec))
        if job.revision != self._home.data_revision() if job.revision else plan.id != job.id:
            raise InputError("The data changed while this run was waiting. Estimate it again.")
        if plan.id in self._home.runs:
            self._home.jobs.update(job, Status.DONE, 1.0, plan.id)
            return

        name, request = (
            f"run-{uuid.uuid4().hex}",
            (model.key, plan.resolved.spec, plan.resolved.inputs),
        )
        # Older jobs go first, so that each finishes soon and not all of them late.
        priority = -(job.urgency * 10**14 + int(1000 * job.submitted))
        parts = [
            self._client.submit(
                tasks.run_task, *request, index, name, key=f"{name}-{index}", priority=priority
            )
            for index in range(model.estimator.task_count(plan.resolved.spec))
        ]
        result = self._client.submit(tasks.combine, *request, parts, key=name, priority=priority)
        self._attempts[name] = _Attempt(job, plan, result, parts)
        self._set(job, Status.QUEUED)

    def _report(self, job: Job, attempt: _Attempt) -> None:
        if not attempt.shares:
            attempt.began = time.perf_counter()  # waiting for a worker is not the run's time
        elif all(part.done() for part in attempt.parts):
            self._set(job, Status.SUMMARISING, 1.0)
        else:
            done = sum(attempt.shares.copy().values()) / len(attempt.parts)
            self._set(job, Status.SAMPLING, round(done, 2))

    def _stop(self, name: str) -> None:
        attempt = self._attempts.pop(name)
        self._client.cancel([attempt.result, *attempt.parts])
        Event(name, client=self._client).set()

    def _finish(self, name: str) -> None:
        attempt = self._attempts[name]
        try:
            estimate = attempt.result.result()
            seconds = time.perf_counter() - attempt.began
            store_estimate(self._home.runs, attempt.plan, estimate, seconds)
        except Exception as error:
            self._stop(name)
            self._home.jobs.update(attempt.job, Status.FAILED, message=_explain(error))
        else:
            del self._attempts[name]
            self._home.jobs.update(attempt.job, Status.DONE, 1.0, attempt.plan.id)

    def stop_all(self) -> None:
        """The jobs stay in the table, so the next start takes them up again."""
        for name in list(self._attempts):
            self._stop(name)
