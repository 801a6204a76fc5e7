"""Fake data services on loopback, which serve invented series unless asked for published ones.

The modules `invented`, `published` and `present` supply the data through the same four functions:
`file` gives a whole file by its path, and `rows`, `vintage_rows` and `ecb_rows` give a series'
dates and values as text. The services have the habits that are reported of the real ones.
"""

import re
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import quoteattr

import pandas as pd

from tests.support import invented, sdmx_replies
from tests.support.files import shared_data

KEY = "0123456789abcdef0123456789abcdef"
_PATHS = {
    "FRED_API": "/fred",
    "FRED_CSV": "/fredgraph.csv",
    "FRED_MD": "/monthly",
    "FRED_QD": "/quarterly",
    "EBP": "/ebp_csv.csv",
    "NFCI": "/nfci.csv",
    "OFR": "/fsi.csv",
    "ECB": "/ecb",
    "EUROSTAT": "/eurostat",
    "OECD": "/oecd",
    "BIS": "/bis",
}
_ECB_FLOWS = {
    "CISS": "CISS",
    "HICP": "EA_HICP",
    "EON": "EA_EONIA",
    "EST": "EA_ESTR",
    "STBS": "EA_IP",
    "MNA": "EA_GDP",
}
_PAGE = b"<!DOCTYPE html>\n<html><body>Down for maintenance</body></html>\n"
_KNOWN_LIBRARIES = ("python-requests/", "Python-urllib/", "curl/")
_DATED_FILE = re.compile(r"/(?:monthly|quarterly)/(\d{4}-\d\d)")


def _xml(tag, attributes, body=""):
    pairs = " ".join(f"{name}={quoteattr(str(value))}" for name, value in attributes.items())
    return f"<{tag} {pairs}>{body}</{tag}>"


class Services:
    def __init__(self, url, data):
        self.url, self.data = url, data
        self.requests = []  # These are the paths asked for, with their queries.
        self.files = {}  # These replace the usual reply to a path. None makes it absent.
        self.series = {}  # These rows of a date and a value replace a FRED series.
        self.page_rows = 100_000
        self.today = pd.Timestamp.now("America/Chicago").date()  # This is FRED's.
        self.api_calls_a_minute = None  # FRED allows 120, which tests with no interval exceed.
        self.clock = time.monotonic
        self.ecb_silence = 0  # It thinks for this many seconds before it answers.
        self.most_areas = 100  # An SDMX request for more is too large.
        self._api_calls = []
        self.closing = threading.Event()
        self._faults = []
        # Set FRED_API_KEY to KEY to go through the API.
        self.environment = {
            **{f"STRESSBOARD_{name}_URL": url + path for name, path in _PATHS.items()},
            **dict.fromkeys(("NO_PROXY", "no_proxy"), "127.0.0.1"),
            "FRED_API_KEY": "",
            "STRESSBOARD_FETCH_TIMEOUT": "5",
            "STRESSBOARD_FETCH_DEADLINE": "20",
            "STRESSBOARD_FETCH_RETRIES": "2",
            "STRESSBOARD_FETCH_BACKOFF": "0.01",
            "STRESSBOARD_FETCH_INTERVAL": "0",
        }

    def fail(self, part, how, times=10**9, retry_after=None):
        """Spoil requests whose path and query contain `part`.

        `how` is a status, "hang", "drop", "trickle", "slow-headers", "cut", "cut-unframed" or
        "html".
        """
        self._faults.append({"part": part, "how": how, "left": times, "retry_after": retry_after})

    def recover(self):
        self._faults.clear()

    def fault(self, target, agent):
        if target.startswith("/fredgraph") and not agent.startswith(_KNOWN_LIBRARIES):
            return "hang", None
        if target.startswith("/fred/") and self.api_calls_a_minute:
            self._api_calls = [at for at in self._api_calls if at > self.clock() - 60]
            if len(self._api_calls) >= self.api_calls_a_minute:
                return 429, None
            self._api_calls.append(self.clock())
        for fault in self._faults:
            if fault["part"] in target and fault["left"]:
                fault["left"] -= 1
                return fault["how"], fault["retry_after"]
        return None, None

    def _rows(self, series_id):
        return self.series.get(series_id, self.data.rows(series_id))

    def _api(self, path, query):
        if query.get("api_key") != KEY:
            message = f"Bad Request.  The value for variable api_key is not registered: {query}"
            return 400, _xml("error", {"code": 400, "message": message})
        series_id, day = query["series_id"], query.get("realtime_start")
        if day and day > str(self.today):
            message = "Bad Request.  Variable realtime_start can not be after today's date."
            return 400, _xml("error", {"code": 400, "message": message})
        latest = self._rows(series_id) or self.data.vintage_rows(series_id, "2024-10-30")
        if not (rows := self.data.vintage_rows(series_id, day) if day else latest):
            message = "Bad Request.  The series does not exist."
            return 400, _xml("error", {"code": 400, "message": message})
        if path == "/fred/series":
            step = pd.to_datetime([row[0] for row in rows[-9:]]).diff().min().days
            code = "DWMQ"[sum(step > days for days in (4, 20, 80))]
            about = {"id": series_id, "title": f"Test series {series_id}", "frequency_short": code}
            return 200, _xml("seriess", {}, _xml("series", about))
        offset, day = int(query.get("offset", 0)), day or self.today
        page = rows[offset : offset + min(self.page_rows, int(query.get("limit", 100_000)))]
        body = "".join(f'<observation date="{at}" value="{value or "."}"/>' for at, value in page)
        about = {"realtime_start": day, "realtime_end": day, "count": len(rows), "offset": offset}
        return 200, _xml("observations", about, body)

    def _ecb(self, path, query):
        flow, key = path.split("/")[2:]
        step = {"M": "M", "Q": "Q"}.get(key[0], "D")
        rows = self.series.get(_ECB_FLOWS[flow], self.data.ecb_rows(_ECB_FLOWS[flow]))
        periods = pd.PeriodIndex([day for day, _ in rows], freq=step)
        # The newest row has no value yet.
        rows = [*zip(periods, (value for _, value in rows), strict=True), (periods[-1] + 1, "")]
        brief = query.get("detail") == "dataonly"
        more, about = ("", "") if brief else (",OBS_STATUS,DECIMALS,TITLE", ',A,4,"Euro area, all"')
        return [f"KEY,FREQ,TIME_PERIOD,OBS_VALUE{more}"] + [
            f"{flow}.{key},{key[0]},{str(period).replace('Q', '-Q')},{value}{about}"
            for period, value in rows[-int(query.get("lastNObservations", 0)) :]
        ]

    def reply(self, target):
        path, query = urlsplit(target).path, dict(parse_qsl(urlsplit(target).query))
        if path in self.files:
            return (404, _PAGE) if self.files[path] is None else (200, self.files[path])
        service, *asked = path[1:].split("/")
        if (
            service in ("ecb", "eurostat", "oecd", "bis")
            and "detail" in query
            and "format" not in query
        ):
            return sdmx_replies.reply(service, *asked, query, self.most_areas)
        if content := self.data.file(path):
            return 200, content
        if (dated := _DATED_FILE.match(path)) and dated[1] < "2025-04":
            return 200, _PAGE
        if path.startswith("/fred/"):
            status, text = self._api(path, query)
            return status, text.encode()
        if path == "/fredgraph.csv" and (rows := self._rows(query["id"])):
            rows = [row for row in rows if row[0] >= query.get("cosd", "")]
            lines = [f"observation_date,{query['id']}", *map(",".join, rows)]
        elif path.startswith("/ecb/"):
            lines = self._ecb(path, query)
        else:
            return 404, _PAGE
        return 200, "\n".join([*lines, ""]).encode()


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def _drip(self, content):
        for i in range(len(content)):
            if self.server.services.closing.wait(0.02):
                return
            self.wfile.write(content[i : i + 1])

    def do_GET(self):
        services = self.server.services
        services.requests.append(self.path)
        how, retry_after = services.fault(self.path, self.headers.get("User-Agent", ""))
        if self.path.startswith("/ecb/"):
            services.closing.wait(services.ecb_silence)
        status, body = services.reply(self.path)
        if how == "html" or isinstance(how, int):
            status, body = 200 if how == "html" else how, _PAGE
        with suppress(OSError):  # the client gave up
            if how == "hang":
                services.closing.wait()
                return
            if how == "drop":
                return
            if how == "slow-headers":
                self._drip(b"HTTP/1.0 200 OK\r\nServer: " + b"x" * 10_000)
                return
            self.send_response(status)
            if how != "cut-unframed":
                self.send_header("Content-Length", str(len(body)))
            if retry_after is not None:
                self.send_header("Retry-After", str(retry_after))
            self.end_headers()
            if how in ("cut", "cut-unframed"):
                body = body[: len(body) // 2].rstrip()
            (self._drip if how == "trickle" else self.wfile.write)(body)


@contextmanager
def serving(handler, tls=None):
    server = ThreadingHTTPServer(("127.0.0.1", 0), handler)
    if tls:
        server.socket = tls.wrap_socket(server.socket, server_side=True)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield server
    finally:
        server.shutdown()
        server.server_close()


@contextmanager
def fake_services(tls=None, data=invented):
    """Run all the services on one port. `tls` is a server's SSL context.

    Any `data` but the invented need the publishers' own files, and the test skips without those.
    """
    if data is not invented:
        shared_data("panel")
    with serving(_Handler, tls) as server:
        url = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
        server.services = Services(url, data)
        try:
            yield server.services
        finally:
            server.services.closing.set()
