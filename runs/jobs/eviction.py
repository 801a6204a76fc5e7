"""Keeping the run store under its size limit."""

import logging

from runs.monitoring.monitors import monitor_ids
from runs.storage.deployment import store_limit
from runs.storage.home import Home
from runs.storage.labels import labels, protected_runs

logger = logging.getLogger(__name__)


def make_room(home: Home, newest: str) -> None:
    """Delete the runs opened longest ago until the store fits its limit. Named runs go last."""
    limit, usage = store_limit(), home.runs.usage()
    excess = sum(size for size, _ in usage.values()) - limit
    if excess <= 0:
        return
    named = {key for key, label in labels(home).items() if label.name}
    spare = usage.keys() - {newest, *protected_runs(home), *monitor_ids(home)}
    for run_id in sorted(spare, key=lambda key: (key in named, usage[key][1])):
        home.runs.delete(run_id)
        logger.info("Deleted run %s, to keep the store within %g GB", run_id, limit / 1e9)
        if (excess := excess - usage[run_id][0]) <= 0:
            return
    logger.warning(
        "The runs that must be kept exceed the store's %g GB. Unpin some, or raise "
        "STRESSBOARD_STORE_GB.",
        limit / 1e9,
    )
