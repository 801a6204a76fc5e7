"""Stand-ins on loopback for the data services, serving the replication data in their layouts."""

import json
import threading
from contextlib import contextmanager, suppress
from datetime import date, timedelta
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import quoteattr

import pandas as pd

from tests.support.files import shared_data

KEY = "0123456789abcdef0123456789abcdef"
LAST_MONTH = f"{date.today().replace(day=1) - timedelta(days=1):%Y-%m}"
_PATHS = {
    "FRED_API": "/fred",
    "FRED_CSV": "/fredgraph.csv",
    "FRED_MD": "/monthly",
    "FRED_QD": "/quarterly",
    "EBP": "/ebp_csv.csv",
    "NFCI": "/nfci.csv",
    "OFR": "/fsi.csv",
    "ECB": "/ecb",
}
_FILES = {
    "/ebp_csv.csv": "downloads/ebp_csv.csv",
    "/nfci.csv": "downloads/nfci-data-series-csv.csv",
    "/fsi.csv": "downloads/ofr_fsi.csv",
    "/monthly/2019-10-md.csv": "downloads/2019-10-MD.csv",
    f"/monthly/{LAST_MONTH}-md.csv": "panel/2026-02-MD.csv",
    f"/quarterly/{LAST_MONTH}-qd.csv": "panel/2026-02-QD.csv",
}
_ECB_FLOWS = {"HICP": "EA_HICP", "EON": "EA_EONIA", "STBS": "EA_IP", "MNA": "EA_GDP"}
_PAGE = b"<!DOCTYPE html>\n<html><body>Down for maintenance</body></html>\n"


@cache
def _panel_rows(series_id):
    path = shared_data("panel") / f"{series_id}.csv"
    lines = path.read_text().splitlines()[1:] if path.exists() else []
    return [tuple(line.split(",")) for line in lines]


@cache
def _vintage_rows(series_id, day):
    """GDP has every release. FRED-MD of October 2019 stands in for other series from then on."""
    if series_id == "GDP":
        rows = json.loads(shared_data("api/observations_all_releases.json").read_text())
        return [
            (row["date"], row["value"])
            for row in rows["observations"]
            if row["realtime_start"] <= day <= row["realtime_end"]
        ]
    if series_id not in ("INDPRO", "CPIAUCSL", "PAYEMS", "UNRATE") or day < "2019-10":
        return []
    table = pd.read_csv(shared_data("downloads/2019-10-MD.csv"), skiprows=[1], index_col=0)
    values = table[series_id].dropna()
    return list(zip(pd.to_datetime(values.index).astype(str), values.astype(str), strict=True))


def _ecb_rows(flow):
    """The panel has the CISS only by week, and the short-term rate only through EONIA."""
    if flow == "CISS":
        weeks = pd.Series({pd.Timestamp(day): value for day, value in _panel_rows("CISS")})
        days = weeks.reindex(pd.bdate_range(weeks.index[0] - pd.Timedelta(days=4), weeks.index[-1]))
        return list(zip(days.index.astype(str), days.bfill(), strict=True))
    if flow == "EST":
        return [(day, f"{float(rate) - 0.085:.3f}") for day, rate in _panel_rows("EA_EONIA")[-250:]]
    return _panel_rows(_ECB_FLOWS[flow])


def _xml(tag, attributes, body=""):
    pairs = " ".join(f"{name}={quoteattr(str(value))}" for name, value in attributes.items())
    return f"<{tag} {pairs}>{body}</{tag}>"


class Services:
    def __init__(self, url):
        self.url = url
        self.requests = []  # each path with its query
        self.files = {}  # bytes, or None for absent, by path: in place of the usual reply
        self.series = {}  # (date, value) rows by FRED id, likewise
        self.page_rows = 100_000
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

        `how` is a status, "hang", "trickle", "slow-headers", "cut", "cut-unframed" or "html".
        """
        self._faults.append({"part": part, "how": how, "left": times, "retry_after": retry_after})

    def recover(self):
        self._faults.clear()

    def fault(self, target):
        for fault in self._faults:
            if fault["part"] in target and fault["left"]:
                fault["left"] -= 1
                return fault["how"], fault["retry_after"]
        return None, None

    def _rows(self, series_id):
        return self.series.get(series_id, _panel_rows(series_id))

    def _api(self, path, query):
        if query.get("api_key") != KEY:
            message = f"Bad Request.  The value for variable api_key is not registered: {query}"
            return 400, _xml("error", {"code": 400, "message": message})
        series_id, day = query["series_id"], query.get("realtime_start")
        latest = self._rows(series_id) or _vintage_rows(series_id, "2024-10-30")
        if not (rows := _vintage_rows(series_id, day) if day else latest):
            message = "Bad Request.  The series does not exist."
            return 400, _xml("error", {"code": 400, "message": message})
        if path == "/fred/series":
            step = pd.to_datetime([row[0] for row in rows[-9:]]).diff().min().days
            code = "DWMQ"[sum(step > days for days in (4, 20, 80))]
            about = {"id": series_id, "title": f"Title of {series_id}", "frequency_short": code}
            return 200, _xml("seriess", {}, _xml("series", about))
        offset, day = int(query.get("offset", 0)), day or date.today()
        page = rows[offset : offset + min(self.page_rows, int(query.get("limit", 100_000)))]
        body = "".join(f'<observation date="{at}" value="{value or "."}"/>' for at, value in page)
        about = {"realtime_start": day, "realtime_end": day, "count": len(rows), "offset": offset}
        return 200, _xml("observations", about, body)

    def reply(self, target):
        path, query = urlsplit(target).path, dict(parse_qsl(urlsplit(target).query))
        if path in self.files:
            return (404, _PAGE) if self.files[path] is None else (200, self.files[path])
        if path in _FILES:
            return 200, shared_data(_FILES[path]).read_bytes()
        if path.startswith("/fred/"):
            status, text = self._api(path, query)
            return status, text.encode()
        if path == "/fredgraph.csv" and (rows := self._rows(query["id"])):
            lines = [f"observation_date,{query['id']}", *map(",".join, rows)]
        elif path.startswith("/ecb/"):
            flow, key = path.split("/")[2:]
            period = {
                "M": lambda day: day[:7],
                "Q": lambda day: f"{day[:4]}-Q{int(day[5:7]) // 3 + 1}",
            }
            lines = ["KEY,FREQ,TIME_PERIOD,OBS_VALUE,OBS_STATUS,DECIMALS,TITLE"] + [
                f'{flow}.{key},{key[0]},{period.get(key[0], str)(day)},{value},A,4,"Euro area, all"'
                for day, value in _ecb_rows(flow)
            ]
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
        how, retry_after = services.fault(self.path)
        status, body = services.reply(self.path)
        if how == "html" or isinstance(how, int):
            status, body = 200 if how == "html" else how, _PAGE
        with suppress(OSError):  # the client gave up
            if how == "hang":
                services.closing.wait()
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
def stand_ins(tls=None):
    """All the services on one port. `tls` is a server's SSL context."""
    shared_data("panel")  # skips the test if it is absent
    with serving(_Handler, tls) as server:
        server.services = Services(f"http{'s' * bool(tls)}://127.0.0.1:{server.server_port}")
        try:
            yield server.services
        finally:
            server.services.closing.set()
