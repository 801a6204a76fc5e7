"""Invented files, each beside the dates and values that it holds."""

from pathlib import Path

import pandas as pd
import pytest

from data_sources.reader import read_paths

FOLDER = Path(__file__).parent / "samples"
NOTES = {
    "yyyyq.csv": "read as quarters",
    "dated_remarks_above.csv": "",
    "stray_cell.xlsx": "'9.9' in column 3, row 7",
    "settings_sheet.xlsx": "Sheet bands",
    "brackets.csv": "read as negative",
    "no_value_ne.csv": "",
    "stata_file.dta": "",
    # pandas wrote these with pyarrow.
    "zoned.parquet": "",
    "periods.parquet": "",
    "long.parquet": "told apart by country",
}


@pytest.mark.parametrize("name", NOTES)
def test_a_file_gives_its_dates_and_values(name):
    path, told = FOLDER / name, []
    found = [
        (series.id, f"{day:%Y-%m-%d}", value)
        for series in read_paths([path], tell=told.append)
        for day, value in series.values.items()
    ]
    expected = pd.read_csv(path.with_suffix(".expected.csv"))
    assert found == list(expected.itertuples(index=False, name=None))
    assert NOTES[name] in " ".join(told)
