"""The real launcher, Dask cluster and job table."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import psutil
import pytest

import stressboard
from benchmarks.harness import free_port, serve, wait_for
from runs.documents import Documents
from runs.home import Home
from runs.jobs import Status
from runs.models import MODELS
from tests.runs.test_inputs import plan
from tests.support.files import QUICK, command, use_home


@pytest.fixture(scope="module")
def server(tmp_path_factory, quick_run):
    with serve(tmp_path_factory.mktemp("workers") / "home", "--workers=2") as running:
        cancel_monitors(running.home)
        yield running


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


def test_identical_requests_are_estimated_once_and_equal_a_local_run(server, quick_run):
    with ThreadPoolExecutor(8) as pool:
        (run_id,) = set(pool.map(lambda _: submit(server.home), range(8)))
    assert ended(server.home, run_id).status is Status.DONE
    stored = Home(server.home).runs.load(run_id)
    for name in quick_run.table_names:
        pd.testing.assert_frame_equal(stored.table(name), quick_run.table(name))
    written = (stored.folder / "run.json").stat().st_mtime_ns
    assert ended(server.home, submit(server.home)).status is Status.DONE
    assert (stored.folder / "run.json").stat().st_mtime_ns == written


def test_a_cancel_frees_the_workers_and_the_request_can_be_made_again(server):
    hours_long = {"thin": 10_000, "draws": 5000}
    for attempt in (1, 2):
        run_id = submit(server.home, **hours_long)
        assert (
            job_when(server.home, run_id, lambda job: job.status is Status.SAMPLING).attempt
            == attempt
        )
        Home(server.home).jobs.cancel(run_id)
    assert ended(server.home, submit(server.home, seed=2)).status is Status.DONE
    assert run_id not in Home(server.home).runs


def test_previews_are_refined_and_leave_the_stored_run_as_it_would_have_been(server):
    home, previews = Home(server.home), {}
    run_id = submit(server.home, chains=6, warmup=500, draws=100, thin=130, start="1995")

    def note(job):
        if job.active and job.message:
            previews[job.message] = home.runs.load(job.message).record["spec"]["draws"]
        return not job.active

    assert job_when(server.home, run_id, note).status is Status.DONE
    assert list(previews.values())[:2] == [40, 100]
    assert not set(previews) & set(home.runs.ids())
    stored = home.runs.load(run_id)
    alone = stressboard.run("fastvar", **stored.record["spec"] | {"chains": 2}).posterior()
    np.testing.assert_allclose(
        stored.posterior()["posterior"]["threshold"][:2, :10],
        alone["posterior"]["threshold"][:, :10],
    )


def test_a_killed_worker_is_replaced_and_the_run_finishes(server):
    run_id = submit(server.home, thin=200)
    job_when(server.home, run_id, lambda job: 0 < job.progress < 1)
    server.workers()[0].kill()
    assert ended(server.home, run_id).status is Status.DONE


def test_a_job_that_cannot_run_fails_with_its_reason(server):
    Home(server.home).jobs.submit("0" * 16, "fastvar", {"macro": ["GONE"]})
    job = ended(server.home, "0" * 16)
    assert job.status is Status.FAILED
    assert "'GONE' is neither" in job.message


def test_every_port_is_on_loopback(server):
    processes = [psutil.Process(server.process.pid), *server.descendants()]
    sockets = [one for process in processes for one in process.net_connections()]
    assert {one.laddr.ip for one in sockets} == {"127.0.0.1"}


def test_a_port_or_a_folder_in_use_gets_a_plain_message(server):
    taken = command("serve", "--port", server.url.rsplit(":", 1)[1])
    assert (taken.returncode, "--port" in taken.stderr) == (2, True)
    with use_home(server.home):
        shared = command("serve", "--port", free_port())
    assert (shared.returncode, "already serving" in shared.stderr) == (2, True)


def test_a_stop_leaves_no_process_and_the_next_start_finishes_the_job(home, quick_run):
    with serve(home, "--workers=1") as first:
        cancel_monitors(home)
        run_id = submit(home, thin=100)
        job_when(home, run_id, lambda job: job.status is Status.SAMPLING)
        children = first.descendants()
        assert first.stop() == 0
        assert "Traceback" not in first.log.read_text()
        wait_for(lambda: not any(c.is_running() and c.status() != "zombie" for c in children), 20)

    with serve(home, "--workers=1"):
        assert ended(home, run_id).status is Status.DONE
