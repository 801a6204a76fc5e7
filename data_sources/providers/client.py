"""A client for one service, which spaces its requests, retries and knows when to give up."""

import time
from collections.abc import Callable
from contextlib import suppress
from urllib.parse import urljoin

from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from data_sources.providers.outcome import (
    FOR_ECONOMIES,
    AbsentError,
    FetchError,
    SourceDownError,
    WebPageError,
)
from data_sources.providers.settings import Limits, address, api_key
from data_sources.providers.transfer import (
    MOST_STALLS,
    PROXY_LOGIN,
    TICK_SECONDS,
    Reply,
    Trouble,
    transfer,
)

_FAILURES_IN_A_ROW = 3
_SLOWER_IF_LIMITED = 10  # FRED counts requests by the minute, so the retries must outlast one.
# FRED answers in seconds or never, and three of these silences take under a minute.
_ST_LOUIS = {"timeout": 15.0, "deadline": 50.0}
_PATIENT = {"timeout": 150.0, "deadline": 300.0}  # These can work on a query for two minutes.
_OWN_LIMITS = {
    **dict.fromkeys(("fred", "fred-md", "fred-qd"), _ST_LOUIS),
    **dict.fromkeys(("ecb", *FOR_ECONOMIES), _PATIENT),
}
_ARCHIVE_LIMITS = {"deadline": 900.0, "megabytes": 200.0}


def _seconds_asked(reply: Reply) -> float:
    with suppress(InvalidHeader, ValueError, OverflowError):
        return Retry().parse_retry_after(reply.retry_after)
    return 0


class Client:
    def __init__(self, source: str, tick: Callable[[], None], trial: bool = False) -> None:
        """`tick` is called during waits, and may raise to cancel.

        A `trial` asks for little, reads only the start of a file, and gives up at the first fault.
        """
        self.source, self.tick, self.trial = source, tick, trial
        name = ("fred-api" if api_key() else "fred-csv") if source == "fred" else source
        self.setting = f"STRESSBOARD_{name.upper().replace('-', '_')}_URL"
        self._limits = Limits.from_environment(**_OWN_LIMITS.get(source, {}))
        if trial and source in ("ecb", *FOR_ECONOMIES):
            self._limits = Limits.from_environment()
        self.count_request: Callable[[], None] = lambda: None  # It may raise, to keep a quota.
        self._next_request = 0.0
        self._failures = self._stalls = 0

    def _attempt(self, url: str, limits: Limits, pause: float) -> Reply | Trouble:
        """Make one request. After a fault, the next one waits for at least `pause` seconds."""
        while (left := self._next_request - time.monotonic()) > 0:
            time.sleep(min(left, TICK_SECONDS))
            self.tick()
        self.count_request()
        self._next_request = time.monotonic() + self._limits.interval
        result = transfer(url, limits, self.tick, self.trial)
        self._stalls = self._stalls + result.stalls if isinstance(result, Trouble) else 0
        asked = 0.0
        if isinstance(result, Reply):
            if result.status < 500 and result.status not in (408, 429):
                return result
            if (asked := _seconds_asked(result)) > limits.longest_wait:
                raise SourceDownError(
                    f"the service asks for a pause of {asked:.0f} seconds (HTTP {result.status}). "
                    "Try again after that."
                )
            if result.status == 429:
                pause *= 1 if asked else _SLOWER_IF_LIMITED
                remedy = "Try later, or raise STRESSBOARD_FETCH_INTERVAL."
                result = Trouble("is limiting requests (HTTP 429)", remedy)
            else:
                result = Trouble(f"has a fault (HTTP {result.status})")
        pause = max(asked, min(pause, limits.longest_wait))
        self._next_request = max(self._next_request, time.monotonic() + pause)
        return result

    def _ask(self, url: str, limits: Limits) -> Reply:
        # After one round of retries in vain, later requests get one try each until one works.
        retries = 0 if self._failures or self.trial else int(limits.retries)
        for retry in range(retries + 1):
            pause = limits.backoff * 2**retry if retry < retries else 0
            if isinstance(result := self._attempt(url, limits, pause), Reply):
                self._failures = 0
                return result
            # The last silence is left for another request, in case only this one stalls.
            if not result.passing or self._stalls >= MOST_STALLS - 1:
                break
        assert isinstance(result, Trouble)
        self._failures += 1
        down = self.trial or self._failures >= _FAILURES_IN_A_ROW or self._stalls >= MOST_STALLS
        message = f"the service {result.cause}. {result.remedy}{self._other_way(result.stalls)}"
        raise (SourceDownError if down else FetchError)(message)

    def _other_way(self, turned_away: int) -> str:
        if turned_away and self.source == "fred" and not api_key():
            return " FRED's API is meant for programs: set FRED_API_KEY, which is free, to use it."
        return ""

    def ask(self, path: str = "") -> Reply:
        """Return the first reply that is not a passing fault, or raise once the retries run out."""
        return self._ask(address(self.setting) + path, self._limits)

    def content_of(self, reply: Reply) -> bytes:
        if reply.status in (404, 410):
            raise AbsentError(
                f"the service does not have it (HTTP {reply.status}). If the publisher has moved "
                f"it, put the new address in {self.setting}."
            )
        if reply.status == 407:
            raise SourceDownError(f"the proxy wants a login (HTTP 407). {PROXY_LOGIN}")
        if reply.status in (401, 403):
            raise FetchError(
                f"the service or your proxy refused this computer (HTTP {reply.status}). Have the "
                "proxy allow the address, or download the file in a browser and import it."
                + self._other_way(True)
            )
        remedy = f"Check {self.setting}, and that your proxy allows the address."
        if reply.status != 200:
            raise FetchError(f"the service refused (HTTP {reply.status}). Check {self.setting}.")
        start = reply.content[:1000].lower()
        if b"<html" in start or b"<!doctype html" in start:
            raise WebPageError(f"the service sent a web page in place of data. {remedy}")
        return reply.content

    def get(self, path: str = "") -> bytes:
        return self.content_of(self.ask(path))

    def get_archive(self, name: str) -> bytes:
        """Fetch a large file that lies beside the folder which the address names."""
        url = urljoin(address(self.setting), name)
        return self.content_of(self._ask(url, Limits.from_environment(**_ARCHIVE_LIMITS)))
