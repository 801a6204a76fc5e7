import logging
import subprocess
import sys
import traceback
from dataclasses import asdict
from datetime import date, timedelta

import pandas as pd
import pytest

from data_sources.catalogue.formulas import absent_series, evaluate
from data_sources.catalogue.indicators import catalogue, read_indicator
from data_sources.errors import DataError
from data_sources.frequency import Frequency
from data_sources.providers import SOURCES, add_fred_series, fetch_vintage, fred_ids, refresh
from data_sources.providers.outcome import FOR_ECONOMIES
from data_sources.providers.settings import ADDRESSES, fred_today
from data_sources.series import Series
from tests.support import invented
from tests.support.files import ROOT, shared_data
from tests.support.invented import LAST_MONTH
from tests.support.services import KEY

DAILY, WEEKLY, MONTHLY, QUARTERLY, _ = Frequency
SMALL = {"DRBLACBS": QUARTERLY, "MPRIME": MONTHLY, "TERMCBAUTO48NS": QUARTERLY, "COMPOUT": WEEKLY}

PUBLISHED = pytest.param("published", marks=pytest.mark.long)
on_published_data = pytest.mark.parametrize("services", [PUBLISHED], indirect=True)
on_both_kinds_of_data = pytest.mark.parametrize("services", ["invented", PUBLISHED], indirect=True)


@pytest.fixture
def few_ids(monkeypatch):
    monkeypatch.setattr(fred_ids, "CATALOGUE_IDS", SMALL)


def served(services, series_id):
    return [float(value) for _, value in services.data.rows(series_id) if value]


def small_database(value):
    rows = [f"{i % 12 + 1}/1/{2019 + i // 12},{value},{value}\n" for i in range(24)]
    return "".join(["sasdate,INDPRO,CPIAUCSL\n", "Transform:,5,6\n", *rows]).encode()


def test_the_fake_services_replace_every_address(services):
    assert all(services.environment[name].startswith(services.url) for name in ADDRESSES)


@on_both_kinds_of_data
def test_a_refresh_stores_every_source_and_shortens_no_series(store, services):
    before, shares = store.current(), []
    outcomes = refresh(store, lambda share, _: shares.append(share))
    usual = [key for key in SOURCES if key not in FOR_ECONOMIES]
    assert [(one.source, one.failures) for one in outcomes] == [(key, []) for key in usual]
    assert all(one.updated for one in outcomes)
    assert store.last_outcomes() == {one.source: asdict(one) for one in outcomes}
    assert shares == sorted(shares)
    assert 0 == shares[0] < shares[-1] < 1
    after = store.current()
    for key in [("DGS10", DAILY), ("EA_GDP", QUARTERLY), ("EA_HICP", MONTHLY)]:
        assert after[key].values.tolist() == served(services, key[0])
    for key in [("EBP", MONTHLY), ("GZ_SPREAD", MONTHLY), ("ANFCI", WEEKLY)]:
        assert after[key].values.tolist() == pytest.approx(served(services, key[0]), abs=1e-6)
    assert {("OFR_FSI", DAILY), ("CISS", DAILY), ("EA_ESTR", DAILY)} <= store.checked().keys()
    assert after["GDPCTPI", QUARTERLY].transform_code == 6
    if services.data is not invented:
        baa = after["BAA", MONTHLY]
        assert (baa.first_date.year, baa.last_date.year) == (1919, 2026)
    for key, old in before.items():
        assert after[key].first_date <= max(old.first_date, pd.Timestamp("1959-01-01"))
        assert after[key].last_date >= old.last_date
    for series_id in ("INDPRO", "GDPC1", "S&P 500", "BAA10YM", "AAA", "NFCI"):
        old, new = (evaluate(repr(series_id), QUARTERLY, one)[0].index for one in (before, after))
        assert old.isin(new).all()


def test_every_series_of_the_catalogue_has_a_source_or_is_known_to_lack_one():
    formulas = [source.formula for one in catalogue().values() for source in one.sources]
    named = {one for formula in formulas for one in absent_series(formula, MONTHLY, {})}
    for kind in ("MD", "QD"):
        named -= set(pd.read_csv(shared_data(f"panel/2026-02-{kind}.csv"), nrows=0))
    others = {"ANFCI", "NFCI", "CISS", "EBP", "GZ_SPREAD", "OFR_FSI"}
    unavailable = {"BAC", "JPM", "JLN_MACRO", "WUXIA", "WILL5000PRFC"}
    assert {one for one in named - others - unavailable if not one.startswith("EA_")} <= {
        *fred_ids.CATALOGUE_IDS
    }


@on_both_kinds_of_data
def test_the_api_pages_and_gives_the_same_values_as_the_download(
    store, services, few_ids, monkeypatch
):
    assert refresh(store, only=["fred"])[0].updated == 4
    revision, services.page_rows = store.revision(), 300
    monkeypatch.setenv("FRED_API_KEY", KEY)
    [outcome] = refresh(store, only=["fred"])
    assert (outcome.updated, outcome.unchanged, outcome.failures) == (0, 4, [])
    assert store.revision() == revision
    assert any("offset=900" in request for request in services.requests)


def test_a_series_of_more_than_a_page_of_rows_arrives_whole(store, services, monkeypatch):
    days = pd.date_range(end="2020-01-01", periods=100_005, unit="s").astype(str)
    services.series["LONG"] = [(day, "1.5") for day in days]
    monkeypatch.setenv("FRED_API_KEY", KEY)
    assert len(add_fred_series(store, "LONG").values) == 100_005


@pytest.mark.parametrize("key", ["", KEY])
def test_a_bad_series_spares_the_others_and_a_removed_one_is_a_note(
    store, services, few_ids, monkeypatch, key
):
    monkeypatch.setenv("FRED_API_KEY", key)
    services.fail("id=DRBLACBS", "html")
    services.series["MPRIME"] = []
    services.series["COMPOUT"] = [(f"2020-{month:02}-01", "1") for month in range(1, 13)]
    [outcome] = refresh(store, only=["fred"])
    assert outcome.updated == 1
    assert outcome.failures[0].startswith("DRBLACBS: the service sent a web page")
    assert outcome.failures[1].startswith("COMPOUT: the reply is monthly and not weekly")
    assert outcome.notes == ["MPRIME: no longer on FRED. Any stored copy stays in use."]


def test_a_reply_about_something_else_is_refused(store, services):
    services.files["/fredgraph.csv"] = services.reply("/fredgraph.csv?id=MPRIME")[1]
    with pytest.raises(DataError, match="holds MPRIME and not GS2"):
        add_fred_series(store, "GS2")
    services.files["/ecb/EON/D.EONIA_TO.RATE"] = services.reply("/ecb/EST/B.EU000A2X2A25.WT")[1]
    services.files["/nfci.csv"] = services.data.file("/ebp_csv.csv")
    nfci, ecb = refresh(store, only=["nfci", "ecb"])
    assert "not NFCI" in nfci.failures[0]
    assert (ecb.updated, "not the series EON.D.EONIA_TO.RATE" in ecb.failures[0]) == (5, True)


@on_both_kinds_of_data
def test_an_added_series_joins_later_refreshes(store, services, few_ids):
    assert add_fred_series(store, " aaa10ym ").values.tolist() == served(services, "AAA10YM")
    for wrong, message in [("A&B=1", "only letters"), ("", "only letters"), ("NOPE", "no series")]:
        with pytest.raises(DataError, match=message):
            add_fred_series(store, wrong)
    assert store.followed() == ["AAA10YM"]
    assert refresh(store, only=["fred"])[0].unchanged == 1


def test_the_newest_database_file_is_found(store, services, monkeypatch):
    monkeypatch.setattr("data_sources.store.bundled_series", dict)
    earlier = pd.Period(LAST_MONTH) - 2
    services.files[f"/monthly/{LAST_MONTH}-md.csv"] = None
    names = ["current.csv", f"{earlier}-md.csv", f"{earlier.year}-rev-{earlier.month:02}-md.csv"]
    for value, name in enumerate(names):
        services.files[f"/monthly/{name}"] = small_database(value)
        [outcome] = refresh(store, only=["fred-md"])
        assert store.current()["INDPRO", MONTHLY].source == f"FRED-MD, {name}"
        assert bool(outcome.notes) == (name == "current.csv")


def test_the_premium_is_read_in_its_older_spelling(store, services):
    services.files["/ebp_csv.csv"] = invented.premium_file("%b%Y")
    assert refresh(store, only=["ebp"])[0].failures == []
    assert store.current()["EBP", MONTHLY].values.to_dict() == invented.series("EBP").to_dict()


def test_the_published_premium_is_read_in_its_older_spelling(store, services):
    services.files["/ebp_csv.csv"] = shared_data("downloads/ebp_csv_to2019-04.csv").read_bytes()
    assert refresh(store, only=["ebp"])[0].failures == []
    assert store.current()["EBP", MONTHLY].last_date == pd.Timestamp("2019-04-01")


def test_cancelling_keeps_what_has_arrived(store, few_ids):
    def cancel(_, what):
        if "MPRIME" in what:
            raise DataError("cancelled")

    with pytest.raises(DataError, match="cancelled"):
        refresh(store, cancel)
    assert (list(store.checked()), store.last_outcomes()) == ([("DRBLACBS", QUARTERLY)], {})


@pytest.mark.parametrize("how", [None, 400, 429, 500, "cut", "html", "rejected", "bad address"])
def test_the_key_gets_out_nowhere(store, services, few_ids, monkeypatch, caplog, tmp_path, how):
    caplog.set_level(logging.DEBUG)
    monkeypatch.setenv("FRED_API_KEY", KEY + "x" if how == "rejected" else KEY)
    if how == "bad address":
        monkeypatch.setenv("STRESSBOARD_FRED_API_URL", "127.0.0.1/fred")
    elif how != "rejected":
        services.fail("/fred/", how)
    [outcome] = refresh(store, only=["fred"])
    with pytest.raises(DataError) as caught:
        add_fred_series(store, "NOPE")
    seen, error = [caplog.text, repr(outcome)], caught.value
    while error:
        seen += [*traceback.format_exception(error), repr(vars(error))]
        error = error.__cause__ or error.__context__
    assert bool(outcome.failures) == bool(how)
    assert KEY not in "".join(seen)
    assert KEY.encode() not in (tmp_path / "series.sqlite").read_bytes()
    assert how != "rejected" or len(services.requests) == 2


@pytest.mark.parametrize(
    ("services", "gdp", "production"),
    [
        (
            "invented",
            invented.series("GDP", "2019-10-31").iloc[-1],
            invented.series("INDPRO", "2019-10-31").iloc[-1],
        ),
        pytest.param("published", 21525.819, 109.5174, marks=pytest.mark.long),
    ],
    indirect=["services"],
)
def test_a_vintage_comes_from_alfred_and_never_becomes_current(
    store, services, few_ids, monkeypatch, gdp, production
):
    monkeypatch.setenv("FRED_API_KEY", KEY)
    add_fred_series(store, "GDP")
    day = date(2019, 10, 31)
    alfred, monthly, quarterly = fetch_vintage(store, day)
    assert (alfred.updated, alfred.failures, monthly.failures) == (5, [], [])
    assert "no file from 2019-04 to 2019-10" in quarterly.failures[0]
    known = store.as_of(day)
    assert known["GDP", QUARTERLY].values["2019-07-01"] == gdp
    assert store.current()["GDP", QUARTERLY].values["2019-07-01"] != gdp
    assert known["INDPRO", MONTHLY].values.iloc[-1] == production
    assert known["INDPRO", MONTHLY].source == "ALFRED, 2019-10-31"
    assert (known["RPI", MONTHLY].revised, known["NFCI", WEEKLY].revised) == (False, True)
    assert store.current()["INDPRO", MONTHLY].bundled
    assert store.last_outcomes() == {}


def test_a_vintage_without_the_key_says_so(store, services):
    services.files["/monthly/2021-01-md.csv"] = small_database(1)
    alfred, monthly, _ = fetch_vintage(store, date(2021, 1, 15))
    assert ("FRED_API_KEY" in alfred.failures[0], monthly.updated) == (True, 2)
    with pytest.raises(DataError, match="future"):
        fetch_vintage(store, date(2999, 1, 1))


def test_a_day_that_has_not_begun_at_fred_gets_its_newest_vintage(
    store, services, few_ids, monkeypatch
):
    assert services.today - timedelta(days=1) <= fred_today() <= services.today
    monkeypatch.setenv("FRED_API_KEY", KEY)
    monkeypatch.setattr(fred_ids, "REVISED_MACRO_IDS", {"UNRATE": MONTHLY})
    services.today = date(2021, 1, 14)
    assert "computer's clock" in fetch_vintage(store, date(2021, 1, 15))[0].failures[0]
    monkeypatch.setattr("data_sources.providers.fred_api.fred_today", lambda: services.today)
    alfred = fetch_vintage(store, date(2021, 1, 15))[0]
    assert (alfred.updated, alfred.failures) == (1, [])


@pytest.mark.parametrize(
    ("day", "place", "name"),
    [
        (date(2008, 10, 31), 1, "2008-10.csv"),
        (date(2015, 2, 28), 1, "2014-12.csv"),
        (date(2024, 3, 31), 1, "FRED-MD_2024m03.csv"),
        (date(2024, 5, 31), 2, "FRED-QD_2024m3.csv"),
    ],
)
def test_an_old_vintage_comes_from_its_archive(store, services, day, place, name):
    outcome = fetch_vintage(store, day)[place]
    series = store.as_of(day)["INDPRO", MONTHLY if place == 1 else QUARTERLY]
    assert (outcome.failures, series.source) == ([], f"{SOURCES[outcome.source]}, {name}")
    archives = [request for request in services.requests if request.endswith(".zip")]
    assert len(archives) == len(set(archives))


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "no longer has"), (b"<html>", "no longer has"), (b"PK\x03\x04", "damaged")],
)
def test_a_vintage_that_cannot_be_had_says_why(store, services, content, cause):
    services.files[invented.EARLY_ARCHIVE] = content
    _, monthly, quarterly = fetch_vintage(store, date(2008, 10, 31))
    assert cause in monthly.failures[0]
    assert "begin in May 2018" in quarterly.failures[0]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda file: file.replace(b"RPI,", b",", 1),
        lambda file: file.replace(b"RPI,", b"", 1),
        lambda file: file.replace(b"RPI,", b"", 1).replace(b"CPIAUCSL", b"CPIAUCSL,"),
        lambda file: file[:-12],
        lambda file: b"",
        lambda file: invented.premium_file(),
    ],
    ids=["blank name", "lost name", "slipped names", "cut off", "empty", "another table"],
)
def test_the_month_before_serves_when_the_newest_file_is_broken(store, services, spoil):
    newest, before = f"{LAST_MONTH}-md.csv", f"{pd.Period(LAST_MONTH) - 1}-md.csv"
    sound = invented.file(f"/monthly/{newest}")
    services.files[f"/monthly/{newest}"] = spoil(sound)
    [outcome] = refresh(store, only=["fred-md"])
    assert (outcome.updated, len(outcome.failures)) == (0, 1)
    services.files[f"/monthly/{before}"] = sound
    [outcome] = refresh(store, only=["fred-md"])
    assert f"{before} was read in place of {newest}" in outcome.notes[-1]
    assert store.current()["INDPRO", MONTHLY].values.tolist() == served(services, "INDPRO")


@pytest.mark.parametrize("how", [403, 500, "html"])
def test_fred_supplies_the_nfci_when_the_chicago_fed_does_not(store, services, how):
    services.fail("/nfci.csv", how)
    [outcome] = refresh(store, only=["nfci"])
    assert (outcome.failures, "FRED supplies" in outcome.notes[0]) == ([], True)
    stored = store.current()["ANFCI", WEEKLY]
    assert (stored.source, stored.values.tolist()) == ("FRED", served(services, "ANFCI"))
    services.fail("fredgraph", 502)
    assert "but there the service has a fault" in refresh(store, only=["nfci"])[0].failures[0]


def test_a_series_that_has_ended_unexpectedly_is_noted(store, services):
    for series_id in ("EA_IP", "EA_EONIA"):
        services.series[series_id] = [row for row in invented.rows(series_id) if row[0] < "2022"]
    [outcome] = refresh(store, only=["ecb"])
    assert (outcome.updated, len(outcome.notes)) == (6, 1)
    assert outcome.notes[0].startswith("EA_IP: the publisher has nothing after December 2021")


def weekly_ciss_after_a_refresh(store):
    values = pd.Series(0.1, pd.date_range("2016-01-01", periods=30, freq="W-FRI"))
    store.add([Series("CISS", WEEKLY, values, "mine.csv")])
    assert "that you imported" in refresh(store, only=["ecb"])[0].notes[0]
    return read_indicator("ciss", WEEKLY, store.current()).values


def test_an_imported_weekly_copy_follows_the_daily_download(store):
    weekly = weekly_ciss_after_a_refresh(store)
    means = invented.series("CISS").resample("W-FRI").mean()
    assert weekly["2016":"2025"].tolist() == pytest.approx(means["2016":"2025"].tolist())


@on_published_data
def test_the_weekly_copy_is_the_published_one(store, services):
    assert weekly_ciss_after_a_refresh(store).tolist() == pytest.approx(served(services, "CISS"))


def test_importing_the_package_loads_no_http_library():
    code = "import sys, data_sources.providers; print({'fredapi', 'requests'} & {*sys.modules})"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "set()\n"
