"""What Dask's workers run. They touch no store, so they need no shared disk."""

import time
from collections.abc import Sequence
from typing import Any

from distributed import Event, get_worker

from estimation.model import Estimate, Inputs
from estimation.spec import Spec
from runs.execute import CancelledError, prepare_kernels
from runs.models import MODELS

TOPIC = "stressboard"
_SECONDS_BETWEEN_REPORTS = 0.2


def load_kernels(model: str) -> None:
    worker = get_worker()
    prepare_kernels(MODELS[model], lambda: worker.log_event(TOPIC, {"compiling": model}))


def run_task(model: str, spec: Spec, inputs: Inputs, index: int, attempt: str) -> Any:
    worker, cancelled, next_report = get_worker(), Event(attempt), 0.0

    def report(share: float) -> None:
        nonlocal next_report
        if time.monotonic() >= next_report or share >= 1.0:
            # Cancelling a future does not stop a task that has started, so the task has to look.
            if cancelled.is_set():
                raise CancelledError
            worker.log_event(TOPIC, {"attempt": attempt, "task": index, "share": share})
            next_report = time.monotonic() + _SECONDS_BETWEEN_REPORTS

    try:
        return MODELS[model].estimator.run_task(spec, inputs, index, report)
    except CancelledError:
        return None


def combine(model: str, spec: Spec, inputs: Inputs, results: Sequence[Any]) -> Estimate:
    return MODELS[model].estimator.combine(spec, inputs, results)
