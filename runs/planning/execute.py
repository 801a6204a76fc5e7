"""Estimating a plan in this process, and storing an estimate wherever it was made."""

import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from datetime import UTC, datetime
from functools import partial

from numba.core import event

from estimation.analysis.chronology import PAPER_CHRONOLOGY
from estimation.analysis.episodes import stress_probability
from estimation.analysis.roc import Scoring
from estimation.errors import InputError
from estimation.model import Estimate, Inputs, Report
from runs.models.registry import Model
from runs.planning.plan import Plan
from runs.storage.run_store import FORMAT, RunStore, StoredRun


class CancelledError(Exception):
    """Raised from a task's progress report to stop it."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _CompileListener(event.Listener):  # type: ignore[misc]
    def __init__(self, notify: Callable[[], None]) -> None:
        self._notify: Callable[[], None] | None = notify

    def on_start(self, event: event.Event) -> None:
        if self._notify:
            self._notify()
            self._notify = None

    def on_end(self, event: event.Event) -> None:
        pass


def prepare_kernels(model: Model, on_compile: Callable[[], None]) -> None:
    """Load a model's kernels. `on_compile` is called if they must be compiled first."""
    with event.install_listener("numba:compile", _CompileListener(on_compile)):
        model.estimator.compile_kernels()


def _scored(model: Model, estimate: Estimate, inputs: Inputs) -> Estimate:
    tables, name = estimate.tables, next(iter(model.signals), "")
    abroad = any(one.region != "us" for one in inputs.variables.values())
    if abroad or not name or ("regime" if name == "probability" else name) not in tables:
        return estimate
    signal = (
        stress_probability(tables["regime"])["probability"]
        if name == "probability"
        else tables["index"].set_index("date")["value"]
    )
    try:
        scoring = Scoring.of(signal, PAPER_CHRONOLOGY)
    except InputError as error:
        return replace(estimate, notes=[*estimate.notes, f"There is no ROC analysis. {error}"])
    levels = scoring.policy_levels().items()
    figures = {f"{policy.replace('-', '')}_threshold": float(level) for policy, level in levels}
    return replace(
        estimate,
        tables=tables | {"roc": scoring.curve, "thresholds": scoring.policy_thresholds()},
        summary=estimate.summary | figures | scoring.area_summary(),
    )


def store_estimate(store: RunStore, plan: Plan, estimate: Estimate, seconds: float) -> StoredRun:
    resolved = plan.resolved
    estimate = _scored(plan.model, estimate, resolved.inputs)
    variables = resolved.inputs.variables | estimate.derived_variables
    record = {
        "id": plan.id,
        "format": FORMAT,
        "model": plan.model.key,
        "version": plan.model.version,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "spec": resolved.spec.model_dump(mode="json"),
        "inputs": resolved.sources,
        "benchmarks": resolved.benchmarks,
        "variables": {key: asdict(about) for key, about in variables.items()},
        "notes": resolved.notes + estimate.notes,
        "summary": estimate.summary,
        **estimate.diagnostics,
        "timing": {
            "total_seconds": seconds,
            "kernel_seconds": estimate.kernel_seconds,
            "iterations": estimate.iterations,
        },
    }
    return store.save(record, estimate.posterior, estimate.tables)


def run_here(
    store: RunStore, plan: Plan, on_compile: Callable[[], None] = lambda: None, threads: int = 0
) -> StoredRun:
    """The stored run if there is one. Kernels release the GIL, so threads use all the cores."""
    if plan.id in store:
        return store.load(plan.id)
    prepare_kernels(plan.model, on_compile)
    began, stopped = time.perf_counter(), threading.Event()
    estimator, spec, inputs = plan.model.estimator, plan.resolved.spec, plan.resolved.inputs

    def stop_if_asked(_: float) -> None:
        if stopped.is_set():
            raise CancelledError

    report: Report = stop_if_asked
    with ThreadPoolExecutor(threads or usable_cores()) as pool:
        task = partial(estimator.run_task, spec, inputs, report=report)
        try:
            results = list(pool.map(task, range(estimator.task_count(spec))))
        finally:
            stopped.set()
    estimate = estimator.combine(spec, inputs, results)
    del results  # writing the file needs their memory
    return store_estimate(store, plan, estimate, time.perf_counter() - began)
