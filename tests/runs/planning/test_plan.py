"""A request that reads the weekly index is deferred, and planning estimates nothing."""

import shutil

from runs.models.registry import MODELS
from runs.planning.plan import Deferred, Plan, plan_in, submit
from runs.storage.home import Home
from runs.storage.job_table import Status, Urgency


def request(home, **settings):
    spec = MODELS["varx"].build_spec("monitor", {"state": "weekly_index"} | settings)
    return plan_in(Home(home), MODELS["varx"], spec)


def test_it_is_deferred_until_the_index_is_stored(home, history_run):
    deferred = request(home)
    assert isinstance(deferred, Deferred) and deferred.needs.id == history_run.id
    assert Home(home).runs.ids() == []
    assert request(home).id == deferred.id != request(home, lags=2).id
    shutil.copytree(history_run._stored.folder, home / "runs" / history_run.id)
    plan = request(home)
    assert isinstance(plan, Plan)
    assert any(history_run.id in one["source"] for one in plan.resolved.sources)


def test_the_index_is_cancelled_with_the_last_job_that_wants_it(home):
    jobs, waiting = Home(home).jobs, [request(home), request(home, lags=2)]
    needs = waiting[0].needs
    for one in waiting:
        submit(jobs, one, Urgency.BATCH)
        jobs.wait_for(jobs.get(one.id), needs.id, "fci", needs.settings)
    assert jobs.get(needs.id).urgency == Urgency.BATCH
    jobs.cancel(waiting[0].id)
    assert [job.status for job in jobs.active()] == [Status.QUEUED, Status.WAITING]
    jobs.withdraw(waiting[1].id)
    assert jobs.active() == []


def test_a_job_that_was_cancelled_meanwhile_queues_nothing(home):
    jobs, deferred = Home(home).jobs, request(home)
    submit(jobs, deferred)
    job = jobs.get(deferred.id)
    jobs.cancel(job.id)
    jobs.wait_for(job, deferred.needs.id, "fci", deferred.needs.settings)
    assert jobs.active() == []
