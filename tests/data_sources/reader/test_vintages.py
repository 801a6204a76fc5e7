"""Vintages from archives, folders and tables with a column a vintage."""

import io
import sqlite3
import tarfile
import zipfile
from datetime import date

import pandas as pd
import pytest

import stressboard
from data_sources.frequency import Frequency
from data_sources.reader import archives
from runs.storage.home import Home
from tests.support.files import command, shared_data

KEY = ("INDPRO", Frequency.MONTHLY)


def fred_md(last, level=100):
    months = pd.date_range("2007-01", last, freq="MS")
    rows = [f"{day.month}/1/{day.year},{level + i}.5" for i, day in enumerate(months)]
    return "\n".join(["sasdate,INDPRO", "Transform:,5", *rows]).encode()


FILES = {"2008-10.csv": fred_md("2008-09"), "FRED-MD_2008m11.csv": fred_md("2008-10", 200)}


def pack(path, files):
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
    elif path.suffix:
        with tarfile.open(path, "w:" + path.suffix[1:].removeprefix("tar")) as archive:
            for name, content in files.items():
                member = tarfile.TarInfo(name)
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))
    else:
        path.mkdir()
        for name, content in files.items():
            (path / name).write_bytes(content)
    return path


def stored(home):
    store = Home(home).series
    numbers = store.vintage_numbers(["INDPRO"]).get(KEY, {})
    return {day: store.vintage(number).values for day, number in numbers.items()}


@pytest.mark.parametrize("name", ["v.zip", "v.tar", "v.tar.gz", "v.tar.xz", "folder"])
def test_files_named_by_month_become_vintages_and_displace_nothing(name, home, tmp_path):
    before, path = Home(home).available_series()[KEY], pack(tmp_path / name, FILES)
    assert "2 vintages of 1 series, from October 2008 to November 2008: 2 stored" in (
        command("data", "import", str(path)).stdout
    )
    found = stored(home)
    assert list(found) == [date(2008, 10, 31), date(2008, 11, 30)]
    assert found[date(2008, 11, 30)].tolist() == [200.5 + i for i in range(22)]
    assert list(found[date(2008, 11, 30)].index) == list(
        pd.date_range("2007", "2008-10", freq="MS")
    )
    assert Home(home).available_series()[KEY] is before
    assert Home(home).available_series(date(2008, 11, 5))[KEY].values.iloc[0] == 100.5
    assert not stressboard.import_data(path)["changed"].any()


def test_one_months_files_are_current_data(home, tmp_path):
    stressboard.import_data(pack(tmp_path / "folder", {"2008-10.csv": FILES["2008-10.csv"]}))
    assert not stored(home) and Home(home).available_series()[KEY].source == "2008-10.csv"


@pytest.mark.parametrize("name", ["v.zip", "v.tar"])
def test_a_members_name_never_chooses_where_a_file_is_written(name, home, tmp_path):
    (inner := tmp_path / "inner").mkdir()
    names = ("../2008-10.csv", f"{tmp_path}/2008-11.csv", "__MACOSX/._2008-10.csv", "notes.txt")
    path = pack(inner / name, dict(zip(names, [*FILES.values(), b"\0", b"x"], strict=True)))
    assert "notes.txt is not named by a month" in command("data", "import", str(path)).stderr
    assert len(stored(home)) == 2 and not list(tmp_path.rglob("*.csv"))


def cut_short(content):
    return content[: int(0.6 * len(content.rstrip(b"\0")))]


def second_header_wiped(content):
    return content[:1024] + b"x" * 512 + content[1536:]


@pytest.mark.parametrize(
    ("name", "files", "damage", "words"),
    [
        *((name, FILES, cut_short, "damaged") for name in ("v.zip", "v.tar", "v.tar.xz")),
        ("v.tar", FILES, second_header_wiped, "damaged"),
        ("v.tar", FILES, lambda content: content[:1024], "damaged"),
        ("v.zip", FILES, lambda _: b"", "damaged"),
        (
            "v.zip",
            {"a.csv": b"date,a\n2000-01-01,1"},
            bytes,
            "no CSV file that is named by a month",
        ),
        ("v.zip", FILES | {"2008-12.csv": b"<html>"}, bytes, "2008-12.csv"),
        ("v.zip", FILES | {"2007-06.csv": fred_md("2008-09")}, bytes, "cannot be the vintage"),
        ("v.zip", FILES | {"2009-01.csv": b"0" * (2**20 + 1)}, bytes, "unpacks to more than"),
        ("v.tar.gz", {f"{i}.txt": b"" for i in range(9)}, bytes, "more than 8 files"),
    ],
)
def test_a_bad_archive_is_explained_and_nothing_is_stored(
    name, files, damage, words, home, tmp_path, monkeypatch
):
    monkeypatch.setattr(archives, "LARGEST_ARCHIVE_MB", 1)
    monkeypatch.setattr(archives, "MOST_MEMBERS", 8)
    path = pack(tmp_path / name, files)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(stressboard.InputError, match=words):
        stressboard.import_data(path)
    assert not stored(home)


def test_a_column_a_vintage_goes_under_freds_id_and_in_the_right_century(home, tmp_path):
    path = tmp_path / "ipt.csv"
    path.write_text(
        "DATE,IPT99M12,IPT00M1\n1999:09,1.5,2.5\n1999:10,1.6,2.6\n1999:11,1.7,2.7\n1999:12,#N/A,2.8"
    )
    stressboard.import_data(path)
    assert {day: values.iloc[-1] for day, values in stored(home).items()} == {
        date(1999, 12, 31): 1.7,
        date(2000, 1, 31): 2.8,
    }
    assert Home(home).available_series()[KEY].bundled


def test_the_philadelphia_feds_gdp_equals_pandas(home):
    path = shared_data("vintages") / "ROUTPUTQvQd.xlsx"
    read = stressboard.import_data(path)
    assert (set(read["id"]), read["vintage"].min()) == ({"GDPC1"}, date(1965, 11, 30))
    column = pd.read_excel(path, engine="calamine")["ROUTPUT08Q4"].dropna()
    then = Home(home).available_series(date(2008, 12, 31))["GDPC1", Frequency.QUARTERLY]
    assert then.values.tolist() == column.tolist() and then.last_date == pd.Timestamp("2008-07")


def test_a_vintage_that_the_first_format_stored_is_read_as_it_is(home, tmp_path):
    (path := tmp_path / "one.csv").write_bytes(FILES["2008-10.csv"])
    stressboard.import_data(path)
    with sqlite3.connect(home / "series.sqlite") as connection:
        connection.execute("INSERT INTO vintages SELECT *, '2008-10-20' FROM versions")
        connection.execute("PRAGMA user_version = 1")
    assert stored(home)[date(2008, 10, 20)].equals(Home(home).available_series()[KEY].values)
