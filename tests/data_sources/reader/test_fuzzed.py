"""Damage of the kinds that scripts/fuzz.py found, or that would end the process."""

import io
import sys
import zipfile

import pytest

from data_sources.errors import DataError
from data_sources.reader import read_bytes, read_dated
from tests.data_sources.reader.test_options import ROWS, workbook


def repacked(content, method=zipfile.ZIP_DEFLATED, change=lambda xml: xml):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w", method) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return file.getvalue()


def test_an_archives_file_may_have_no_name(tmp_path):
    path = tmp_path / "a.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("QQQ", "a")
    path.write_bytes(path.read_bytes().replace(b"QQQ", b"\0QQ"))
    with pytest.raises(DataError, match="holds no CSV file"):
        list(read_dated([path]))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps the decoder's memory")
def test_a_workbook_that_understates_its_size_does_not_end_the_process():
    def understate(xml):
        return xml.replace(b"B3:XFD6000", b"B3:C5")

    with pytest.raises(DataError, match="MB of memory"):
        read_bytes(repacked(workbook("XFD6000", Data=ROWS), change=understate), "a.xlsx")


def test_a_workbook_may_not_be_packed_in_a_way_that_has_no_limit():
    with pytest.raises(DataError, match="damaged"):
        read_bytes(repacked(workbook(Data=ROWS), zipfile.ZIP_BZIP2), "a.xlsx")
