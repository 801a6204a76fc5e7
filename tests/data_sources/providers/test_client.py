import select
import socket
import ssl
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler
from ipaddress import ip_address

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from data_sources.errors import DataError
from data_sources.providers import fred_ids, refresh
from data_sources.providers.transfer import _HEADERS, transfer
from tests.support.services import KEY, fake_services, serving


class Clock:
    """Time passes only by sleeping, which returns at once."""

    now = 0.0

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    monkeypatch.setattr("data_sources.providers.client.time", clock := Clock())
    return clock


@pytest.mark.parametrize(
    ("how", "setting", "cause"),
    [
        (429, "", "limiting requests"),
        (500, "", "HTTP 500"),
        (403, "", "download the file in a browser"),
        (407, "", "name and password in HTTPS_PROXY"),
        (400, "", "Check STRESSBOARD_EBP_URL"),
        ("drop", "", "closed the connection"),
        (404, "", "STRESSBOARD_EBP_URL"),
        ("html", "", "web page"),
        ("cut", "", "cut off"),
        ("cut-unframed", "", "cut off"),
        ("hang", "TIMEOUT", "did not answer in time"),
        ("trickle", "DEADLINE", "did not finish"),
        ("slow-headers", "DEADLINE", "did not finish"),
        (None, "MEGABYTES", "more than 0.01 MB"),
    ],
)
def test_a_failing_source_keeps_its_last_good_copy(
    store, services, monkeypatch, how, setting, cause
):
    refresh(store, only=["ebp"])
    revision = store.revision()
    services.fail("ebp", how)
    if setting:
        monkeypatch.setenv(f"STRESSBOARD_FETCH_{setting}", "0.1" if how else "0.01")
    [outcome] = refresh(store, only=["ebp"])
    assert cause in outcome.failures[0]
    assert store.revision() == revision


def test_half_a_file_with_a_matching_length_is_refused(store, services):
    services.files["/ebp_csv.csv"] = services.data.file("/ebp_csv.csv")[:-10]
    assert "cut off" in refresh(store, only=["ebp"])[0].failures[0]


@pytest.mark.parametrize("how", [429, 500, "cut"])
def test_a_passing_fault_is_retried(store, services, how):
    services.fail("ebp", how, times=2)
    assert (refresh(store, only=["ebp"])[0].updated, len(services.requests)) == (2, 3)


def test_retry_after_is_honoured_up_to_a_limit(store, services, clock):
    services.fail("ebp", 429, times=1, retry_after=1)
    services.fail("fredgraph", 429, retry_after=3600)
    fred, ebp = refresh(store, only=["fred", "ebp"])
    assert clock.now >= 1
    assert ("3600 seconds" in fred.failures[0], ebp.updated, len(services.requests)) == (True, 2, 3)


def test_a_dead_service_costs_one_round_of_retries_at_spaced_times(
    store, services, monkeypatch, clock
):
    monkeypatch.setenv("STRESSBOARD_FETCH_INTERVAL", "0.1")
    services.fail("fredgraph", 500)
    [fred] = refresh(store, only=["fred"])
    assert clock.now == pytest.approx(0.4)
    assert (len(services.requests), len(fred.failures)) == (3 + 1 + 1, 1)


def test_fred_answers_only_a_user_agent_that_begins_with_a_library(store, monkeypatch):
    monkeypatch.setattr(fred_ids, "CATALOGUE_IDS", {"GS2": None})
    library, product = _HEADERS["User-Agent"].split()
    assert (refresh(store, only=["fred"])[0].updated, product.split("/")[0]) == (1, "Stressboard")
    monkeypatch.setitem(_HEADERS, "User-Agent", f"{product} {library}")
    monkeypatch.setenv("STRESSBOARD_FETCH_TIMEOUT", "0.05")
    assert "set FRED_API_KEY" in refresh(store, only=["fred"])[0].failures[0]


@pytest.fixture
def default_limits(services, monkeypatch, clock):
    """Use the default limits, a hundred times faster. The clock counts each wait in full."""
    for name in services.environment:
        if "_FETCH_" in name:
            monkeypatch.delenv(name)

    def faster(url, limits, *others):
        quick = replace(limits, timeout=limits.timeout / 100, deadline=limits.deadline / 100)
        result = transfer(url, quick, *others)
        if getattr(result, "stalls", 0):
            clock.sleep(limits.timeout if result.stalls == 1 else limits.deadline)
        return result

    monkeypatch.setattr("data_sources.providers.client.transfer", faster)


@pytest.mark.parametrize(
    ("source", "key", "how"),
    [("fred", "", "hang"), ("fred", KEY, "hang"), ("fred", "", "trickle"), ("fred-md", "", "hang")],
)
def test_a_fred_that_stalls_is_reported_within_a_minute(
    store, services, default_limits, clock, monkeypatch, source, key, how
):
    monkeypatch.setenv("FRED_API_KEY", key)
    services.files["/fredgraph.csv"] = services.data.file("/ebp_csv.csv")
    services.fail("/", how)
    [failure] = refresh(store, only=[source])[0].failures
    assert 30 < clock.now < 60
    assert "in time" in failure
    assert ("FRED_API_KEY" in failure) == (source == "fred" and not key)


def test_one_series_that_stalls_spares_the_others(store, services, monkeypatch):
    monkeypatch.setattr(fred_ids, "CATALOGUE_IDS", dict.fromkeys(["GS2", "MPRIME"]))
    monkeypatch.setenv("STRESSBOARD_FETCH_TIMEOUT", "0.3")
    services.fail("id=GS2", "hang")
    [outcome] = refresh(store, only=["fred"])
    assert (outcome.updated, outcome.failures[0][:4]) == (1, "GS2:")


def test_the_ecb_is_given_two_minutes_and_asked_for_data_only(
    store, services, default_limits, monkeypatch
):
    monkeypatch.setattr("data_sources.providers.refreshing.ECB_SERIES", ["EA_GDP"])
    services.ecb_silence = 120 / 100
    [outcome] = refresh(store, only=["ecb"])
    assert (outcome.updated, outcome.failures) == (1, [])
    assert ["detail=dataonly" in request for request in services.requests] == [True]


@pytest.mark.parametrize("allowed", [120, 4])
def test_the_api_is_asked_within_its_limit_or_waited_for(
    store, services, monkeypatch, clock, allowed
):
    """The lower limit is what remains if another program uses the same key."""
    for name in ("INTERVAL", "BACKOFF", "RETRIES"):
        monkeypatch.delenv(f"STRESSBOARD_FETCH_{name}")
    monkeypatch.setenv("FRED_API_KEY", KEY)
    ids = ["GS2", *(f"ABSENT{i}" for i in range(allowed + 5))]
    monkeypatch.setattr(fred_ids, "CATALOGUE_IDS", dict.fromkeys(ids))
    services.api_calls_a_minute, services.clock = allowed, clock.monotonic
    assert refresh(store, only=["fred"])[0].failures == []
    assert (len(services.requests) == len(ids) + 1) == (allowed == 120)


def test_a_hang_can_be_cancelled(store, services, monkeypatch):
    monkeypatch.setattr("data_sources.providers.transfer.TICK_SECONDS", 0.02)

    def cancel(*_):
        if services.requests:
            raise InterruptedError

    services.fail("ebp", "hang")
    with pytest.raises(InterruptedError):
        refresh(store, cancel, ["ebp"])
    assert len(services.requests) == 1


def test_a_wrong_setting_or_source_is_named(store, monkeypatch):
    with pytest.raises(DataError, match="Choose from fred,"):
        refresh(store, only=["imf"])
    monkeypatch.setenv("STRESSBOARD_FETCH_TIMEOUT", "soon")
    with pytest.raises(DataError, match="STRESSBOARD_FETCH_TIMEOUT"):
        refresh(store)


@pytest.fixture
def bundle(tmp_path, services, monkeypatch):
    """Move the services behind TLS, and give the file of their certificate."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=fake service")
    day, host = timedelta(days=1), x509.IPAddress(ip_address("127.0.0.1"))
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(x509.SubjectAlternativeName([host]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, path = serialization.Encoding.PEM, tmp_path / "bundle.pem"
    path.write_bytes(
        certificate.public_bytes(pem)
        + key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE"):
        monkeypatch.delenv(name, raising=False)
    with fake_services(context) as secure:
        for name, value in secure.environment.items():
            monkeypatch.setenv(name, value)
        yield str(path)


@pytest.mark.parametrize("setting", ["SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"])
def test_a_certificate_is_trusted_only_through_a_bundle(store, bundle, monkeypatch, setting):
    assert "not trusted" in refresh(store, only=["ebp"])[0].failures[0]
    monkeypatch.setenv(setting, bundle + ".absent")
    assert "Check the file" in refresh(store, only=["ebp"])[0].failures[0]
    monkeypatch.setenv(setting, bundle)
    assert refresh(store, only=["ebp"])[0].updated == 2


class Tunnel(BaseHTTPRequestHandler):
    def do_CONNECT(self):
        self.server.tunnels.append(self.path)
        with socket.create_connection(("127.0.0.1", int(self.path.split(":")[1]))) as far:
            self.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n")
            other = {far: self.connection, self.connection: far}
            while (ready := select.select(list(other), [], [], 5)[0]) and (
                part := ready[0].recv(2**16)
            ):
                other[ready[0]].sendall(part)


@pytest.mark.parametrize(("status", "advice"), [(403, "to allow its address"), (407, "password")])
def test_a_proxy_that_refuses_gets_its_own_advice(store, bundle, monkeypatch, status, advice):
    class Refusing(BaseHTTPRequestHandler):
        def do_CONNECT(self):
            self.send_error(status)

    with serving(Refusing) as proxy:
        for name in ("NO_PROXY", "no_proxy", "https_proxy"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("HTTPS_PROXY", f"http://127.0.0.1:{proxy.server_port}")
        assert advice in refresh(store, only=["ebp"])[0].failures[0]


def test_a_proxy_is_used_unless_the_host_is_exempt(store, bundle, monkeypatch):
    with serving(Tunnel) as proxy:
        proxy.tunnels = []
        monkeypatch.setenv("SSL_CERT_FILE", bundle)
        monkeypatch.delenv("https_proxy", raising=False)
        monkeypatch.setenv("HTTPS_PROXY", f"http://127.0.0.1:{proxy.server_port}")
        assert (refresh(store, only=["ebp"])[0].updated, proxy.tunnels) == (2, [])
        for name in ("NO_PROXY", "no_proxy"):
            monkeypatch.delenv(name, raising=False)
        assert (refresh(store, only=["ebp"])[0].unchanged, len(proxy.tunnels)) == (2, 1)
    assert "through the proxy" in refresh(store, only=["ebp"])[0].failures[0]
