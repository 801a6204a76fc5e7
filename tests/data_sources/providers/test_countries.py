"""Countries' series, from stand-ins for the ECB, Eurostat, the OECD and the BIS."""

import threading

import numpy as np
import pytest

import stressboard
from data_sources.economies.countries import countries
from data_sources.economies.live import live_series, roles_of
from data_sources.providers import quota, refresh
from runs.storage.home import Home
from tests.support import sdmx_replies
from tests.support.files import command
from tests.support.sdmx_replies import table_of


def ids_of(*codes, source=""):
    ids = {one for code in codes for one in roles_of(countries()[code]).values()}
    return {one for one in ids if source in ("", live_series()[one].source)}


def fetch(store, *codes, source=""):
    outcomes = refresh(store, playing=ids_of(*codes, source=source), usual=False)
    return [text for one in outcomes for text in one.failures], [
        text for one in outcomes for text in one.notes
    ]


def stored(store):
    return {one.id: one for one in store.current().values() if not one.bundled}


def test_every_member_of_the_eu_and_the_oecd_can_be_picked():
    found = countries().values()
    assert sum(one.in_eu for one in found) == 27 + 1  # with the euro area
    assert sum(one.oecd for one in found) == 38 - 1  # without the United States
    for country in found:
        roles = roles_of(country)
        assert {"long_rate", "short_rate", "exchange_rate", "gdp", "prices"} <= roles.keys()
        assert ("benchmark" in roles) == (country.in_eu or country.code == "GB")


def test_each_value_arrives_under_its_own_country_and_role(services, store):
    assert fetch(store, "SE", "GR", "RO") == ([], [])
    found = stored(store)
    assert found.keys() == ids_of("SE", "GR", "RO")
    for series, area, role in [
        ("OECD_SE_SHARES", "SWE", "shares"),
        ("OECD_SE_SHORT_RATE", "SWE", "short_rate"),
        ("EUROSTAT_GR_PRODUCTION", "EL", "production"),
        ("ECB_DE_LONG_RATE", "DE", "long_rate"),
        ("ECB_SE_BENCHMARK", "SE", "benchmark"),
        ("BIS_RO_SHORT_RATE", "RO", "short_rate"),
    ]:
        assert found[series].values.index.equals(table_of(area).index), series
        assert np.array_equal(found[series].values, table_of(area)[role]), series
    gdp = found["EUROSTAT_SE_GDP"]
    assert gdp.frequency == "quarterly"
    assert gdp.values["2008-10-01"] == pytest.approx(
        table_of("SE")["gdp"]["2008-10":"2008-12"].mean()
    )
    assert not [one for one in services.requests if "fred" in one or "detail=dataonly" not in one]


@pytest.mark.long
def test_all_countries_together_take_few_of_the_oecds_downloads(services, store):
    failures, notes = fetch(store, *countries())
    assert failures == [] and len(notes) == 1 and "BIS_CR_EXCHANGE_RATE" in notes[0]
    assert sum(one.startswith("/oecd") for one in services.requests) == 8
    assert len(stored(store)) == len(ids_of(*countries())) - 3


def test_a_current_dataflow_and_monthly_data_are_preferred(services, store):
    assert fetch(store, "JP", "AU", "CA", source="oecd") == ([], [])
    found = stored(store)
    assert found["OECD_JP_PRICES"].last_date == table_of("JPN").index[-1]
    assert (found["OECD_AU_PRICES"].frequency, found["OECD_CA_PRICES"].frequency) == (
        "quarterly",
        "monthly",
    )


@pytest.mark.parametrize("source", ["eurostat", "bis"])
def test_a_request_that_is_too_large_is_split_and_no_ticket_is_followed(services, store, source):
    services.most_areas = 1
    assert fetch(store, "SE", "DK", "FI", source=source) == ([], [])
    assert stored(store).keys() == ids_of("SE", "DK", "FI", source=source)
    services.most_areas = 0
    assert "import it" in fetch(store, "SE", source=source)[0][0]


@pytest.mark.parametrize(
    ("how", "words"),
    [("html", "web page"), ("cut", "cut off"), ("cut-unframed", "cut off"), (503, "HTTP 503")],
)
def test_a_failing_service_keeps_its_last_copy_and_holds_up_no_other(services, store, how, words):
    fetch(store, "SE", source="eurostat")
    before = stored(store)
    services.fail("/eurostat/", how)
    failures, _ = fetch(store, "SE")
    assert failures and all(words in one for one in failures)
    assert stored(store).keys() == ids_of("SE")
    assert all(stored(store)[key].values.equals(one.values) for key, one in before.items())


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace(b"1999-01", b"1999-02"),
        lambda text: text.replace(b"1999-01", b"2099-01"),
        lambda text: text.replace(b'ObsValue value="', b'ObsValue value="x', 1),
        lambda text: text.replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "c">]>'),
        lambda text: text[: text.rindex(b"<g:Obs>")],
        lambda text: b"KEY,OBS_VALUE\n",
    ],
)
def test_a_damaged_reply_stores_nothing(services, store, change):
    key = "M.I25.TOTAL.SE"
    whole = sdmx_replies.reply("eurostat", "prc_hicp_minr", key, {}, 9)[1]
    services.files[f"/eurostat/prc_hicp_minr/{key}"] = change(whole)
    (failure,), _ = fetch(store, "SE", source="eurostat")
    assert failure.startswith("EUROSTAT_SE_PRICES: the reply")
    assert stored(store).keys() == {"EUROSTAT_SE_GDP", "EUROSTAT_SE_PRODUCTION"}


def test_the_oecds_hourly_limit_holds_across_refreshes(services, store, monkeypatch):
    monkeypatch.setitem(quota._MOST_AN_HOUR, "oecd", 5)
    results = [fetch(store, "SE", source="oecd")[0] for _ in range(4)]
    assert results[:2] == [[], []] and "Refresh in 60 minutes" in results[3][0]
    assert len(services.requests) == 5
    monkeypatch.setattr(quota, "_HOUR", 0)
    assert fetch(store, "SE", source="oecd")[0] == []


def test_two_refreshes_never_ask_the_oecd_at_once(services, store, monkeypatch):
    usual, busy, overlaps = services.reply, threading.Lock(), []

    def slowly(target):
        overlaps.append(busy.locked())
        with busy:
            services.closing.wait(0.2)
            return usual(target)

    monkeypatch.setattr(services, "reply", slowly)
    threads = [
        threading.Thread(target=fetch, args=(store, c), kwargs={"source": "oecd"})
        for c in ("SE", "DK")
    ]
    for action in ("start", "join"):
        for thread in threads:
            getattr(thread, action)()
    assert overlaps == [False] * 4


def test_a_picked_country_is_fetched_set_up_and_refreshed(services, home):
    done = command("economy", "add", "--country", "sweden")
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("Set up, from") == 5
    economy = Home(home).economy("se")
    assert economy.usual_chronology == "Sweden, from the ESRB"
    assert list(economy.benchmarks.values()) == ["ECB CLIFS, Sweden"]
    assert ("2008-09", "2009-09") in economy.recessions
    again = command("data", "refresh", "--source", "bis", "--no-estimate")
    assert again.stdout == "BIS: 0 updated, 3 unchanged.\n"


def test_a_country_whose_download_fails_is_kept_for_the_next_refresh(services, home):
    services.fail("/", 503)
    done = command("economy", "add", "--country", "NO")
    assert done.returncode == 1 and "HTTP 503" in done.stderr and "It needs" in done.stdout
    assert stressboard.monitor("no").verdict == "unclear"
    services.recover()
    command("data", "refresh", "--source", "oecd", "--no-estimate")
    assert "fastvar" in stressboard.economy().set_index("key")["models"]["no"]


def test_the_euro_area_keeps_its_own_dates(services, home):
    stressboard.economy("add", country="Euro area")
    economy = Home(home).economy("euro")
    assert ("2011-09", "2013-03") in economy.recessions
    assert economy.usual_chronology == "Euro area, from the ESRB"
    run = stressboard.run("fci", economy="euro")
    assert run.record["benchmarks"][0]["stored_as"] == "ECB_EA_BENCHMARK"
    assert "foreign_benchmark" not in [one.kind for one in run.finding.doubts]
