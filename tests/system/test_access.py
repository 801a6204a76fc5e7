"""Tokens, proxies, hosts and origins, against the real server."""

import re
import sys

import pytest

from benchmarks.harness import serve
from tests.support.browsing import JSON, ask
from tests.support.files import command_in_subprocess
from tests.support.jobs import cancel_monitors

TOKEN = "a-token-for-these-tests"
SIGNED = {"Authorization": f"Bearer {TOKEN}"}
SETTINGS = {
    "STRESSBOARD_TOKEN": TOKEN,
    "STRESSBOARD_TRUSTED_HEADER": "X-Forwarded-User",
    "STRESSBOARD_TRUSTED_PROXIES": "127.0.0.2",
    "STRESSBOARD_ALLOWED_HOSTS": "stress.bank.test",
    "STRESSBOARD_PREFIX": "/tools/stress",
}
HOME = "/tools/stress/"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("access") / "home"
    with serve(home, "--workers=1", environment=SETTINGS) as running:
        cancel_monitors(home)
        yield running
    assert TOKEN not in running.log.read_text()


@pytest.mark.parametrize(
    "path", ["", "fastvar", "_dash-layout", "_dash-dependencies", "assets/base.css"]
)
def test_nothing_is_served_without_the_token(server, path):
    wrong = ({}, {"Authorization": "Bearer wrong"}, {"Cookie": "stressboard-0=1"})
    assert {ask(server, HOME + path, headers=one)[0] for one in wrong} == {401}
    assert ask(server, f"{HOME}{path}?token=wrong")[0] == 401
    assert ask(server, HOME + path, headers=SIGNED)[0] == 200


@pytest.mark.parametrize("path", ["/", HOME.rstrip("/")])
def test_the_addresses_that_people_type_lead_to_where_the_cookie_counts(server, path):
    status, headers, _ = ask(server, f"{path}?date=2008-10-31")
    assert (status, headers["Location"]) == (302, f"{HOME}?date=2008-10-31")


def test_callbacks_and_so_downloads_need_it_too(server):
    assert ask(server, f"{HOME}_dash-update-component", "{}", JSON)[0] == 401


def test_the_token_in_an_address_becomes_a_cookie_that_does_not_hold_it(server):
    status, headers, _ = ask(server, f"{HOME}fci?tab=data&token={TOKEN}")
    assert (status, headers["Location"]) == (303, f"{HOME}fci?tab=data")
    cookie = headers["Set-Cookie"]
    assert TOKEN not in cookie and "HttpOnly" in cookie and "SameSite=Lax" in cookie
    assert ask(server, HOME, headers={"Cookie": cookie.split(";")[0]})[0] == 200
    assert ask(server, f"{HOME}/other.test/?token={TOKEN}")[1]["Location"] == HOME


@pytest.mark.skipif(sys.platform != "linux", reason="needs a second loopback address")
def test_the_sign_on_header_counts_only_from_the_proxy(server):
    user = {"X-Forwarded-User": "analyst"}
    assert ask(server, HOME, headers=user, source="127.0.0.2")[0] == 200
    assert ask(server, HOME, source="127.0.0.2")[0] == 401
    assert ask(server, HOME, headers=user | {"X-Forwarded-For": "127.0.0.2"})[0] == 401


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "stress.bank.test"}, 200),
        ({"Host": "other.test"}, 400),
        ({"Origin": "https://stress.bank.test"}, 200),
        ({"Origin": "http://other.test"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Content-Length": str(10**9)}, 413),
    ],
    ids=str,
)
def test_host_origin_and_size_are_checked(server, headers, status):
    found, sent, _ = ask(server, HOME, headers=SIGNED | headers)
    assert found == status
    assert "frame-ancestors 'none'" in sent["Content-Security-Policy"]
    assert sent["X-Content-Type-Options"] == "nosniff"


def test_health_needs_no_token_and_tells_no_secret(server):
    for path in ("/health", f"{HOME}health"):
        status, _, text = ask(server, path)
        assert status in (200, 503) and "workers" in text and str(server.home) not in text


@pytest.mark.parametrize("path", ["assets/../app.py", "assets/%2e%2e/app.py", "assets/..%2fapp.py"])
def test_no_address_leads_out_of_the_assets(server, path):
    assert "create_app" not in ask(server, HOME + path, headers=SIGNED)[2]


@pytest.mark.long
def test_any_other_address_than_loopback_gets_a_token_of_its_own(home):
    with serve(home, "--host=0.0.0.0", "--workers=1") as server:
        token = re.search(r"token=(\w+)", server.log.read_text())[1]
        assert (ask(server, "/")[0], ask(server, f"/?token={token}")[0]) == (401, 303)
    assert ((home / "token").read_text(), (home / "token").stat().st_mode & 0o077) == (token, 0)


@pytest.mark.parametrize(
    ("name", "value"),
    [("TOKEN", "short"), ("TRUSTED_HEADER", "X-User"), ("PREFIX", "../x"), ("STORE_GB", "big")],
)
def test_an_unsafe_or_wrong_setting_stops_the_start(name, value, monkeypatch):
    monkeypatch.setenv(f"STRESSBOARD_{name}", value)
    done = command_in_subprocess("serve")
    assert (done.returncode, f"STRESSBOARD_{name}" in done.stderr) == (2, True)
