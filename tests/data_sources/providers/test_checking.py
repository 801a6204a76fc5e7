import pytest

from data_sources.providers import SOURCES, check_sources
from tests.support.files import command, use_home
from tests.support.services import KEY


@pytest.mark.parametrize(
    "services", ["invented", pytest.param("published", marks=pytest.mark.long)], indirect=True
)
@pytest.mark.parametrize("key", ["", KEY])
def test_each_source_is_tried_with_a_small_request(services, store, monkeypatch, key):
    monkeypatch.setenv("FRED_API_KEY", key)
    monkeypatch.setenv("STRESSBOARD_FETCH_MEGABYTES", "0.05")
    checks = [(one.source, one.works, one.remark) for one in check_sources(store)]
    assert checks == [(source, True, "") for source in SOURCES]
    # FRED-MD and FRED-QD also take a request for each newer name that has no file.
    assert len([one for one in services.requests if "ly/" not in one]) == len(SOURCES) - 2


def test_the_command_says_what_to_do_and_stores_nothing(services, monkeypatch, tmp_path):
    with use_home(tmp_path / "home"):
        assert command("data", "check").stdout.endswith("All 10 sources work.\n")
        services.requests.clear()
        services.fail("/nfci.csv", 403)
        services.fail("/fsi.csv", 503)
        services.fail("/ecb/", 404)
        done = command("data", "check")
        assert len([one for one in services.requests if "fsi" in one]) == 1
        monkeypatch.setenv("FRED_API_KEY", KEY + "0")
        rejected = command("data", "check")
    *_, nfci, ofr, ecb, _, _, _, summary = done.stdout.splitlines()
    assert (done.returncode, summary[:7]) == (1, "8 of 10")
    assert "works. FRED supplies the same series" in nfci
    assert ofr.endswith("does not work. The service has a fault (HTTP 503). Try again later.")
    assert "STRESSBOARD_ECB_URL" in ecb
    assert rejected.stdout.startswith("FRED: does not work. FRED rejected the key.")
    assert KEY not in rejected.stdout + rejected.stderr
    assert not list(tmp_path.rglob("*.sqlite"))
