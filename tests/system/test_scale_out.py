"""`--scheduler`, against workers that share no folder with the server."""

import pandas as pd
import pytest
from distributed import Client, get_task_stream

import stressboard
from benchmarks.harness import serve, wait_for
from components.pages.runs import workers
from runs.planning.plan import submit as submit_plan
from runs.storage.cluster_state import ClusterState
from runs.storage.home import Home
from runs.storage.job_table import Urgency
from runs.studies.comparison import compare_variants
from runs.studies.replay import replay_study
from runs.studies.sensitivity import sensitivity_study
from tests.support.cluster import cluster
from tests.support.files import QUICK
from tests.support.jobs import cancel_monitors, ended, submit
from tests.support.pages import view

pytestmark = pytest.mark.long


def test_chains_replays_sweeps_and_comparisons_spread_over_the_cluster(home, tmp_path, quick_run):
    with (
        cluster(tmp_path) as (address, _),
        Client(address, timeout=60, set_as_default=False) as client,
        serve(home, f"--scheduler={address}") as server,
    ):
        cancel_monitors(home)
        client.wait_for_workers(2)
        assert server.workers() == []
        seen = wait_for(lambda: len(found := ClusterState.read(home).workers) == 2 and found)
        assert all(one.address in str(workers.panel()) for one in seen)

        stored = Home(home).runs.load(ended(home, submit(home)).id)
        pd.testing.assert_frame_equal(stored.table("regime"), quick_run.table("regime"))
        shown = view(
            stressboard.load(stored.id),
            replay_start="2008-09",
            replay_end="2008-11",
            sweep_values="70 80",
        )
        switching = stressboard.run("ms-sbvar", **QUICK)._stored
        batches = [
            lambda: replay_study(Home(home), shown).start(Home(home)),
            lambda: sensitivity_study(Home(home), shown).start(Home(home)),
            lambda: [
                submit_plan(Home(home).jobs, one, Urgency.BATCH)
                for one in compare_variants(Home(home), switching).outstanding[:4]
            ],
        ]
        for start in batches:
            with get_task_stream(client) as stream:
                start()
                wait_for(lambda: not Home(home).jobs.active())
            used = {task["worker"] for task in stream.data if task["key"].startswith("run-")}
            assert used == {one.address for one in seen}
        assert len(Home(home).runs.ids()) >= 1 + 2 + 5 and replay_study(Home(home), shown).done == 3
    assert not list(tmp_path.glob("worker*/home"))
