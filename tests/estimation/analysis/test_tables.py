import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from estimation.analysis.episodes import find_episodes
from estimation.analysis.principal_component import first_component
from estimation.analysis.tables import bands


@given(st.lists(st.floats(0, 1), min_size=1, max_size=40), st.floats(0, 1))
def test_episodes_are_exactly_the_unbroken_spells_above_the_cutoff(values, cutoff):
    readings = pd.Series(values, pd.date_range("2000", periods=len(values), freq="MS"))
    episodes, covered = find_episodes(readings, cutoff), pd.Series(False, readings.index)
    for spell in episodes.itertuples():
        inside = readings[spell.start : spell.end]
        covered[inside.index] = True
        assert (spell.periods, spell.peak, readings[spell.peak_date]) == (
            len(inside),
            inside.max(),
            inside.max(),
        )
        assert spell.ongoing == (spell.end == readings.index[-1])
    assert covered.equals(readings > cutoff)
    assert len(episodes) == (covered & ~covered.shift(fill_value=False)).sum()


def test_the_component_of_a_full_panel_is_the_leading_singular_vector():
    rng = np.random.default_rng(0)
    panel = np.outer(rng.uniform(0.5, 1, 8), rng.standard_normal(200)) + rng.standard_normal(
        (8, 200)
    )
    assert abs(np.corrcoef(first_component(panel), np.linalg.svd(panel)[2][0])[0, 1]) > 1 - 1e-12


def test_the_component_bridges_gaps_but_not_dates_with_too_few_series():
    factor = np.random.default_rng(1).standard_normal(50)
    panel = np.outer([1.0, -1.0, 0.8, 0.2], factor)
    panel[0, :20] = panel[:3, -5:] = np.nan
    component = first_component(panel)
    assert abs(np.corrcoef(component[:-5], factor[:-5])[0, 1]) > 1 - 1e-9
    assert np.isnan(component[-5:]).all()


def test_bands_are_labelled_quantiles():
    draws = np.arange(101.0)[::-1, None, None] + np.array([[0, 1000, 2000], [3000, 4000, 5000]])
    row = bands(draws, {"a": ["x", "y"], "b": range(3)}).query("a == 'y' and b == 1").iloc[0]
    assert list(row[["lower_90", "lower", "value", "upper", "upper_90"]]) == [
        4005,
        4016,
        4050,
        4084,
        4095,
    ]
