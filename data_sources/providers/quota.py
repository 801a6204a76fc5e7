"""Keeping to the OECD's limits, across refreshes, processes and restarts."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock, Timeout

from data_sources.providers.outcome import SourceDownError

if TYPE_CHECKING:
    from data_sources.providers.client import Client

_MOST_AN_HOUR = {"oecd": 60}
_HOUR = 3600


def _count_request(log: Path, most: int) -> None:
    now, times = time.time(), list[float]()
    with suppress(OSError, ValueError):
        times = [at for at in map(float, log.read_bytes().split()) if now - _HOUR < at <= now]
    if len(times) >= most:
        raise SourceDownError(
            f"the service allows {most} downloads an hour, and they are used up. Refresh in "
            f"{math.ceil((min(times) + _HOUR - now) / 60)} minutes: one refresh fetches all "
            "countries together."
        )
    with suppress(OSError):  # Storing the download will report a full disk.
        log.write_bytes(" ".join(map(str, [*times, now])).encode())


@contextmanager
def within_quota(client: "Client", folder: Path) -> Iterator[None]:
    """Count the client's requests in a file, and let no other process ask meanwhile."""
    if not (most := _MOST_AN_HOUR.get(client.source)):
        yield
        return
    log = folder / f"{client.source}.requests"
    lock, client.count_request = FileLock(f"{log}.lock"), lambda: _count_request(log, most)
    while not lock.is_locked:
        client.tick()
        with suppress(Timeout):
            lock.acquire(timeout=0.5)
    try:
        yield
    finally:
        lock.release()
