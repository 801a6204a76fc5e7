"""The split of a change in the index between two versions of the data."""

import numpy as np
import pandas as pd
import pytest

import stressboard
from estimation.model import NO_INDICATOR
from tests.support.files import fred_file

WEEKS = pd.date_range("2010-01-01", periods=320, freq="W-FRI")
CUT = WEEKS[309]


@pytest.fixture
def estimate(tmp_path):
    rng = np.random.default_rng(0)
    factor = pd.Series(rng.normal(size=len(WEEKS)).cumsum(), WEEKS)
    data = {key: factor + rng.normal(0, 2, len(WEEKS)) for key in ("A", "B", "C")}
    months = factor.resample("MS").mean()[:-1]
    data["M"] = months + rng.normal(0, 1, len(months))

    def run(change=lambda _: None, end=CUT, **settings):
        version = {
            key: values[: end - pd.Timedelta(days=31 * (key == "M"))].copy()
            for key, values in data.items()
        }
        change(version)
        stressboard.import_data(*(fred_file(tmp_path, *pair) for pair in version.items()))
        usual = {"indicators": "A,B,C,M", "start": "2010-01-01", "lags": 3, "state_starts": 1}
        return stressboard.run("fci", **usual | settings)

    return run


def split(earlier, later):
    news = later.table("news", since=earlier.id).set_index("series")
    change = later.record["summary"]["index"] - earlier.record["summary"]["index"]
    assert news[["new_observations", "revisions", "weights"]].to_numpy().sum() == pytest.approx(
        change, abs=1e-9
    )
    return news


def moved(column):
    return set(column.index[column.abs() > 1e-9])


def test_a_run_has_not_changed_since_itself(estimate):
    run = estimate()
    assert split(run, run).abs().max().max() < 1e-9


def test_a_revision_is_put_down_to_its_indicator_and_is_linear_in_its_size(estimate):
    earlier, effects = estimate(), []
    for size in (3, 6):

        def revise(data, size=size):
            data["B"].iloc[-2:] += size

        news = split(earlier, estimate(revise))
        assert (moved(news["revisions"]), moved(news["new_observations"])) == ({"B"}, set())
        assert news["weights"].abs().sum() < 0.2 * news["revisions"]["B"]
        effects.append(news["revisions"]["B"])
    assert effects[1] == pytest.approx(2 * effects[0])


def test_new_observations_count_only_for_the_indicators_that_have_them(estimate):
    def only_a_goes_on(data):
        data["A"].iloc[-1] += 15
        data |= {key: data[key][:CUT] for key in "BC"}
        data["M"] = data["M"][: CUT - pd.Timedelta(days=31)]

    news = split(estimate(), estimate(only_a_goes_on, WEEKS[313]))
    assert moved(news["new_observations"]) == {"A", NO_INDICATOR}
    assert moved(news["revisions"]) == set()
    assert news["new_observations"]["A"] > 0.1


def test_a_withdrawn_value_is_a_revision(estimate):
    def withdraw(data):
        data["C"] = data["C"].drop(data["C"].index[-2])

    news = split(estimate(), estimate(withdraw))
    assert (moved(news["revisions"]), moved(news["new_observations"])) == ({"C"}, set())


@pytest.mark.parametrize(
    "settings", [{"pooling": 0.9}, {"indicators": "A,B,M"}, {"start": "2011"}], ids=str
)
def test_other_settings_on_the_same_data_are_all_weights(estimate, settings):
    one, other = estimate(), estimate(**settings)
    for news in (split(one, other), split(other, one)):
        assert moved(news["revisions"]) == moved(news["new_observations"]) == set()
        assert "C" in moved(news["weights"])


def test_everything_at_once_adds_up_in_both_directions(estimate):
    def revise(data):
        data["M"] *= 1.1
        data["A"] = data["A"].iloc[5:]

    earlier, later = estimate(), estimate(revise, WEEKS[-1])
    assert moved(split(earlier, later)["new_observations"]) == {*"ABCM", NO_INDICATOR}
    assert "M" in moved(split(later, earlier)["revisions"])


def test_real_data_add_up_when_adjusted_and_cannot_be_mixed_with_unadjusted():
    usual = {"start": "2005", "state_starts": 1, "adjusted": True}
    earlier, later = (stressboard.run("fci", end=end, **usual) for end in ("2008-09", "2008-10"))
    assert split(earlier, later)["new_observations"].sum() > 0.5
    assert split(later, earlier)["revisions"].abs().sum() < 0.2
    with pytest.raises(stressboard.InputError, match="not versions of one index"):
        split(earlier, stressboard.run("fci", end="2008-10", **usual | {"adjusted": False}))
