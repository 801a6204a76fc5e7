"""A client for one service, which spaces its requests, retries and knows when to give up."""

import time
from collections.abc import Callable
from contextlib import suppress

from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from data_sources.providers.outcome import AbsentError, FetchError, SourceDownError, WebPageError
from data_sources.providers.settings import Limits, address
from data_sources.providers.transfer import TICK_SECONDS, Reply, Trouble, transfer

_FAILURES_IN_A_ROW = 3


def _seconds_asked(reply: Reply) -> float:
    with suppress(InvalidHeader, ValueError, OverflowError):
        return Retry().parse_retry_after(reply.retry_after)
    return 0


class Client:
    def __init__(self, setting: str, tick: Callable[[], None]) -> None:
        """`setting` names the address. `tick` is called during waits, and may raise to cancel."""
        self.setting, self._tick = setting, tick
        self._limits = Limits.from_environment()
        self._next_request = 0.0
        self._failures = 0

    def _attempt(self, path: str) -> Reply | Trouble:
        while (left := self._next_request - time.monotonic()) > 0:
            time.sleep(min(left, TICK_SECONDS))
            self._tick()
        self._next_request = time.monotonic() + self._limits.interval
        reply = transfer(address(self.setting) + path, self._limits, self._tick)
        if isinstance(reply, Trouble) or (reply.status < 500 and reply.status not in (408, 429)):
            return reply
        if (asked := _seconds_asked(reply)) > self._limits.longest_wait:
            raise SourceDownError(
                f"the service asks for a pause of {asked:.0f} seconds (HTTP {reply.status}). "
                "Try again after that."
            )
        self._next_request = max(self._next_request, time.monotonic() + asked)
        cause = "is limiting requests" if reply.status == 429 else "has a fault"
        return Trouble(f"{cause} (HTTP {reply.status})")

    def ask(self, path: str = "") -> Reply:
        """Return the first reply that is not a passing fault, or raise once the retries run out."""
        # After one round of retries in vain, later requests get one try each until one works.
        retries = 0 if self._failures else int(self._limits.retries)
        result = self._attempt(path)
        for retry in range(retries):
            if isinstance(result, Reply) or not result.passing:
                break
            pause = min(self._limits.backoff * 2**retry, self._limits.longest_wait)
            self._next_request = max(self._next_request, time.monotonic() + pause)
            result = self._attempt(path)
        if isinstance(result, Reply):
            self._failures = 0
            return result
        self._failures += 1
        kind = SourceDownError if self._failures >= _FAILURES_IN_A_ROW else FetchError
        raise kind(f"the service {result.cause}. {result.remedy}")

    def content_of(self, reply: Reply) -> bytes:
        remedy = f"Check {self.setting}, and that your proxy allows the address."
        if reply.status in (404, 410):
            raise AbsentError(f"the service does not have it (HTTP {reply.status}). {remedy}")
        if reply.status != 200:
            raise FetchError(f"the service refused (HTTP {reply.status}). {remedy}")
        start = reply.content[:1000].lower()
        if b"<html" in start or b"<!doctype html" in start:
            raise WebPageError(f"the service sent a web page in place of data. {remedy}")
        return reply.content

    def get(self, path: str = "") -> bytes:
        return self.content_of(self.ask(path))
