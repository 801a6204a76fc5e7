"""Make one HTTP request, bounded in time and size. Its address may hold a key, so is not shown."""

import logging
import os
import re
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue

import requests
import urllib3

from data_sources.providers.settings import Limits

TICK_SECONDS = 0.5
_HEADERS = {"User-Agent": f"Stressboard {requests.utils.default_user_agent()}"}


@dataclass(frozen=True)
class Reply:
    status: int
    content: bytes
    retry_after: str


@dataclass(frozen=True)
class Trouble:
    """A failure is returned as this value, since the libraries' exceptions carry the address."""

    cause: str
    remedy: str = "Try again later."
    passing: bool = True


_CUT_OFF = Trouble("sent a reply that was cut off")


def _hide_key(record: logging.LogRecord) -> bool:
    if "api_key=" in (message := record.getMessage()):
        record.msg, record.args = re.sub(r"api_key=[^&\s\"']*", "api_key=hidden", message), None
        record.exc_info = None
    return True


for _module in ("connection", "connectionpool", "poolmanager", "response", "util.retry"):
    logging.getLogger(f"urllib3.{_module}").addFilter(_hide_key)


def _explain(error: Exception) -> Trouble:
    match error:
        case requests.exceptions.SSLError() if "CERTIFICATE" in str(error).upper():
            remedy = "Set SSL_CERT_FILE to your organisation's certificate bundle."
            return Trouble("has a certificate that is not trusted", remedy, passing=False)
        case requests.exceptions.ProxyError():
            return Trouble("cannot be reached through the proxy", "Check HTTPS_PROXY and NO_PROXY.")
        case requests.Timeout() | urllib3.exceptions.TimeoutError():
            remedy = "Try later, or raise STRESSBOARD_FETCH_TIMEOUT."
            return Trouble("did not answer in time", remedy)
        case requests.ConnectionError():
            remedy = "Check the network, and HTTPS_PROXY if you need one."
            return Trouble("cannot be reached", remedy)
        case urllib3.exceptions.HTTPError() if not isinstance(error, ValueError):
            return _CUT_OFF
        case OSError() if not isinstance(error, requests.RequestException):
            remedy = "Check the file that SSL_CERT_FILE or REQUESTS_CA_BUNDLE names."
            return Trouble("cannot be verified without a certificate bundle", remedy, passing=False)
    remedy = "Check its address and HTTPS_PROXY."
    return Trouble(f"cannot be asked ({type(error).__name__})", remedy, passing=False)


def _receive(url: str, limits: Limits, abandoned: threading.Event) -> Reply | Trouble:
    # The library reads the first two variables itself, but not the last, which is OpenSSL's.
    bundles = map(os.environ.get, ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE"))
    verify = next(filter(None, bundles), None) or True
    with requests.get(
        url, headers=_HEADERS, timeout=limits.timeout, verify=verify, stream=True
    ) as response:
        content = bytearray()
        while not abandoned.is_set() and (part := response.raw.read1(2**16, decode_content=True)):
            content += part
            if len(content) > limits.megabytes * 2**20:
                remedy = "Check its address, or raise STRESSBOARD_FETCH_MEGABYTES."
                return Trouble(f"sent more than {limits.megabytes:g} MB", remedy, passing=False)
        # Without a stated length, a dropped connection looks like the end of the reply.
        framed = "Content-Length" in response.headers or response.raw.chunked
        unfinished = response.ok and not framed and not content.endswith((b"\n", b">"))
        if unfinished or response.raw.length_remaining:
            return _CUT_OFF
        return Reply(response.status_code, bytes(content), response.headers.get("Retry-After", ""))


def transfer(url: str, limits: Limits, tick: Callable[[], None]) -> Reply | Trouble:
    """Download on a thread, since a socket's timeout bounds neither a trickle nor a look-up."""
    results: SimpleQueue[Reply | Trouble] = SimpleQueue()
    abandoned = threading.Event()

    def work() -> None:
        try:
            results.put(_receive(url, limits, abandoned))
        except Exception as error:
            results.put(_explain(error))

    threading.Thread(target=work, daemon=True).start()
    end = time.monotonic() + limits.deadline
    try:
        while (left := end - time.monotonic()) > 0:
            with suppress(Empty):
                return results.get(timeout=min(left, TICK_SECONDS))
            tick()
        remedy = "Try later, or raise STRESSBOARD_FETCH_DEADLINE."
        return Trouble("did not finish its reply in time", remedy)
    finally:
        abandoned.set()
