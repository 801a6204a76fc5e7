"""The one Dask client, and the local cluster that it uses by default."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import dask
from distributed import Client, LocalCluster

from estimation.errors import InputError
from runs.jobs.cluster_key import own_security
from runs.storage.cluster_state import Worker

logger = logging.getLogger(__name__)

_LOCAL_SETTINGS = {
    "distributed.worker.multiprocessing-method": "spawn",
    # Dask opens HTTP ports even without a dashboard. With no routes they serve nothing.
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.worker.profile.enabled": False,
    # The compiler holds the GIL for seconds at a time, which is no fault.
    "distributed.admin.tick.limit": "2 minutes",
}
# The launcher stops the workers itself. Interrupted, they would each print a traceback, as would
# one that is passing a result to another at that moment.
_STOP_QUIETLY = """
import logging, signal
signal.signal(signal.SIGINT, signal.SIG_IGN)
logging.getLogger("distributed.worker").addFilter(
    lambda record: not str(record.msg).startswith(("failed during get data", "Worker stream died"))
)
"""


@contextmanager
def connect(workers: int, scheduler: str | None, scratch: Path) -> Iterator[Client]:
    logging.getLogger("distributed").setLevel(logging.ERROR)
    if scheduler:
        if not scheduler.startswith("tls://"):
            logger.warning("The cluster has no TLS: whoever reaches its ports can run code on it.")
        try:
            client = Client(scheduler, timeout=10, set_as_default=False)
        except (OSError, RuntimeError, TypeError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answers at {scheduler} ({error}). Check the address, or leave "
                "out --scheduler to use this machine."
            ) from error
        with client:
            yield client
        return
    with (
        dask.config.set({**_LOCAL_SETTINGS, "temporary-directory": str(scratch)}),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            # Whoever reaches a Dask port can run code, so every connection needs this start's key.
            security=own_security(),
            protocol="tls://",
            memory_limit=0,
            preload=[_STOP_QUIETLY],
            silence_logs=logging.ERROR,
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def describe_workers(client: Client) -> tuple[Worker, ...]:
    return tuple(
        Worker(
            address,
            about["nthreads"],
            about["metrics"].get("task_counts", {}).get("executing", 0),
            about["metrics"].get("memory", 0) / 1e6,
        )
        for address, about in sorted(client.scheduler_info(n_workers=-1)["workers"].items())
    )
