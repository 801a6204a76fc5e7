"""Asking a running server for jobs, and waiting for them."""

from benchmarks.harness import wait_for
from runs.models.registry import MODELS
from runs.planning.plan import plan_in
from runs.storage.documents import Documents
from runs.storage.home import Home
from tests.support.files import QUICK


def plan(**settings):
    model = MODELS["fastvar"]
    return plan_in(Home.from_environment(), model, model.build_spec("monitor", settings))


def cancel_monitors(home):
    """A first start queues all five."""
    for key in MODELS:
        record = wait_for(lambda key=key: Documents(home, "monitor").get(key))
        wait_for(lambda record=record: Home(home).jobs.get(record["run"]))
        Home(home).jobs.cancel(record["run"])


def submit(home, **settings):
    request = plan(**QUICK | settings)
    Home(home).jobs.submit(request.id, "fastvar", request.resolved.spec.model_dump(mode="json"))
    return request.id


def job_when(home, run_id, condition):
    return wait_for(lambda: (job := Home(home).jobs.get(run_id)) and condition(job) and job, 120)


def ended(home, run_id):
    return job_when(home, run_id, lambda job: not job.active)
