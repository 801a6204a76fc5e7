import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from data_sources.errors import DataError
from data_sources.reader import read_bytes
from tests.data_sources.reader.test_layouts import LAYOUTS

SPELLINGS = ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%YM%m", "%b-%y", "%Y%m", "%Y%m%d", "%d %B %Y"]


@given(
    hundredths=st.lists(st.integers(-(10**7), 10**7), min_size=26, max_size=60),
    year=st.integers(1960, 2020),
    spelling=st.sampled_from(SPELLINGS),
    marks=st.sampled_from([",.", ";,", ";.", "\t,", "\t.", "|."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    layout=st.sampled_from(["wide", "long", "transposed"]),
    newest_first=st.booleans(),
    title=st.sampled_from(["", "Données révisées\n\n"]),
)
def test_however_a_table_is_saved_it_gives_the_same_values(
    hundredths, year, spelling, marks, encoding, layout, newest_first, title
):
    values = np.array(hundredths[: len(hundredths) // 2 * 2]).reshape(-1, 2) / 100
    table = pd.DataFrame(
        values, pd.date_range(str(year), periods=len(values), freq="MS"), ["A", "B"]
    )
    saved = table.set_axis(table.index.strftime(spelling)).rename_axis("date")
    saved = saved.iloc[::-1] if newest_first else saved
    if layout == "long":
        saved = saved.melt(var_name="series", ignore_index=False)
    elif layout == "transposed":
        saved = saved.T
    text = title + saved.to_csv(sep=marks[0], decimal=marks[1])
    found = read_bytes(text.encode(encoding), "a.csv").series
    assert {s.id: s.values.to_dict() for s in found} == table.to_dict()


@settings(max_examples=150)
@given(
    st.sampled_from(sorted(text for text, _ in LAYOUTS.values())),
    st.floats(0, 1),
    st.integers(0, 30),
    st.text(',;\n"0129-./Q: é', max_size=6),
)
def test_a_damaged_layout_is_read_or_refused_but_never_crashes(text, share, cut, noise):
    at = int(share * len(text))
    try:
        found = read_bytes((text[:at] + noise + text[at + cut :]).encode(), "a.csv").series
    except DataError:
        return
    for series in found:
        assert series.id.isprintable()
        assert series.values.index.is_unique and series.values.index.is_monotonic_increasing
        assert len(series.values) and np.isfinite(series.values).all()
