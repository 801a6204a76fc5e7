"""Make one HTTP request, bounded in time and size. Its address may hold a key, so is not shown."""

import logging
import os
import re
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from queue import Empty, SimpleQueue

import requests
import urllib3

from data_sources.providers.settings import Limits

TICK_SECONDS = 0.5
MOST_STALLS = 3  # A service that is silent this many times in a row is given up.
PROXY_LOGIN = "Put your name and password in HTTPS_PROXY, as in http://NAME:PASSWORD@HOST:PORT."
_CONNECT_SECONDS = 15  # Even a service that is slow to answer is quick to connect.
_SAMPLE_BYTES = 2**15


def _user_agent() -> str:
    """FRED stalls a request unless this begins with the name of a library that it knows."""
    version = "0"
    with suppress(metadata.PackageNotFoundError):
        version = metadata.version("stressboard")
    return f"{requests.utils.default_user_agent()} Stressboard/{version}"


_HEADERS = {"User-Agent": _user_agent()}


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
    stalls: int = 0  # The wait for it counts as this many silences.


_CUT_OFF = Trouble("sent a reply that was cut off")


def _hide_key(record: logging.LogRecord) -> bool:
    if "api_key=" in (message := record.getMessage()):
        record.msg, record.args = re.sub(r"api_key=[^&\s\"']*", "api_key=hidden", message), None
        record.exc_info = None
    return True


for _module in ("connection", "connectionpool", "poolmanager", "response", "util.retry"):
    logging.getLogger(f"urllib3.{_module}").addFilter(_hide_key)


def _explain(error: Exception, limits: Limits) -> Trouble:
    said = str(error).lower()
    network = "Check the network, and set HTTPS_PROXY if yours needs a proxy."
    match error:
        case requests.exceptions.SSLError() if "has expired" in said or "not yet valid" in said:
            remedy = "Check this computer's clock. If it is right, try again later."
            return Trouble("has a certificate that is out of date", remedy, passing=False)
        case requests.exceptions.SSLError() if "mismatch" in said:
            remedy = "Check its address, and whether your proxy blocks it."
            return Trouble("has a certificate for another address", remedy, passing=False)
        case requests.exceptions.SSLError() if "certificate" in said:
            remedy = "Set SSL_CERT_FILE to your organisation's certificate bundle."
            return Trouble("has a certificate that is not trusted", remedy, passing=False)
        case requests.exceptions.SSLError():
            return Trouble("made no secure connection", "Check its address and HTTPS_PROXY.")
        case requests.exceptions.ProxyError() if "failed: 407" in said:
            return Trouble("is behind a proxy that wants a login", PROXY_LOGIN, passing=False)
        case requests.exceptions.ProxyError() if "failed: 403" in said:
            remedy = "Ask whoever runs the proxy to allow its address."
            return Trouble("is blocked by the proxy", remedy, passing=False)
        case requests.exceptions.ProxyError():
            remedy, stalls = "Check HTTPS_PROXY and NO_PROXY.", int("timed out" in said)
            return Trouble("cannot be reached through the proxy", remedy, stalls=stalls)
        case requests.ConnectTimeout():
            return Trouble("cannot be reached, as if a firewall were in the way", network, stalls=1)
        case requests.Timeout() | urllib3.exceptions.TimeoutError():
            remedy = f"Try later, or raise STRESSBOARD_FETCH_TIMEOUT above {limits.timeout:g}."
            return Trouble("did not answer in time", remedy, stalls=1)
        case requests.ConnectionError() if "connection aborted" in said:
            return Trouble("closed the connection without an answer")
        case requests.ConnectionError():
            return Trouble("cannot be reached", network)
        case urllib3.exceptions.HTTPError() if not isinstance(error, ValueError):
            return _CUT_OFF
        case OSError() if not isinstance(error, requests.RequestException):
            remedy = "Check the file that SSL_CERT_FILE or REQUESTS_CA_BUNDLE names."
            return Trouble("cannot be verified without a certificate bundle", remedy, passing=False)
    remedy = "Check its address and HTTPS_PROXY."
    return Trouble(f"cannot be asked ({type(error).__name__})", remedy, passing=False)


def _receive(url: str, limits: Limits, sample: bool, abandoned: threading.Event) -> Reply | Trouble:
    # The library reads the first two variables itself, but not the last, which is OpenSSL's.
    bundles = map(os.environ.get, ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE"))
    verify = next(filter(None, bundles), None) or True
    timeout = (min(limits.timeout, _CONNECT_SECONDS), limits.timeout)
    with requests.get(
        url, headers=_HEADERS, timeout=timeout, verify=verify, stream=True
    ) as response:
        content = bytearray()
        while not abandoned.is_set() and (part := response.raw.read1(2**16, decode_content=True)):
            content += part
            if sample and (end := content.find(b"\n", _SAMPLE_BYTES)) > 0:
                return Reply(response.status_code, bytes(content[: end + 1]), "")
            if len(content) > limits.megabytes * 2**20:
                remedy = "Check its address, or raise STRESSBOARD_FETCH_MEGABYTES."
                return Trouble(f"sent more than {limits.megabytes:g} MB", remedy, passing=False)
        # Without a stated length, a dropped connection looks like the end of the reply.
        framed = "Content-Length" in response.headers or response.raw.chunked
        # An archive is checked when it is opened.
        ended = content.endswith((b"\n", b">")) or content.startswith(b"PK")
        unfinished = response.ok and not framed and not ended
        if unfinished or response.raw.length_remaining:
            return _CUT_OFF
        return Reply(response.status_code, bytes(content), response.headers.get("Retry-After", ""))


def transfer(url: str, limits: Limits, tick: Callable[[], None], sample: bool) -> Reply | Trouble:
    """Download on a thread, since a socket's timeout bounds neither a trickle nor a look-up.

    A `sample` is only the first lines of a long reply.
    """
    results: SimpleQueue[Reply | Trouble] = SimpleQueue()
    abandoned = threading.Event()

    def work() -> None:
        try:
            results.put(_receive(url, limits, sample, abandoned))
        except Exception as error:
            results.put(_explain(error, limits))

    threading.Thread(target=work, daemon=True).start()
    end = time.monotonic() + limits.deadline
    try:
        while (left := end - time.monotonic()) > 0:
            with suppress(Empty):
                return results.get(timeout=min(left, TICK_SECONDS))
            tick()
        remedy = f"Try later, or raise STRESSBOARD_FETCH_DEADLINE above {limits.deadline:g}."
        return Trouble("did not finish its reply in time", remedy, stalls=MOST_STALLS)
    finally:
        abandoned.set()
