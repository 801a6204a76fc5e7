"""What one browser tab is waiting for."""

from components.pages.model.session import Session
from runs.storage.home import Home
from tests.support.jobs import plan


def test_a_superseded_run_is_cancelled_unless_someone_else_wants_it(home):
    store, first, second = Home(home), plan(seed=2), plan(seed=3)
    mine, theirs = (Session("fastvar").request(store, first) for _ in range(2))
    mine = mine.request(store, first).request(store, second)
    assert [job.id for job in store.jobs.active()] == [first.id, second.id]
    theirs.request(store, second)
    assert [job.id for job in store.jobs.active()] == [mine.pending]
