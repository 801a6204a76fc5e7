import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import mannwhitneyu

from data_sources.snapshot import bundled_series
from estimation.analysis.chronology import Chronology
from estimation.analysis.roc import Policy, Scoring
from estimation.errors import InputError
from runs.storage.chronologies import built_in_chronologies

MONTHS = pd.date_range("2000-01", periods=12, freq="MS")
TWO_CRISES = Chronology.parse(
    "2000", "2000", [{"start": "2000-04", "end": "2000-05"}, {"start": "2000-09", "end": "2000-11"}]
)
SIGNALS = st.lists(st.integers(0, 6).map(float), min_size=12, max_size=12)


def scoring(values):
    return Scoring.of(pd.Series(values, MONTHS, float), TWO_CRISES)


@given(SIGNALS)
def test_the_area_is_the_mann_whitney_statistic(values):
    found, values = scoring(values), np.array(values)
    assert found.area == pytest.approx(
        mannwhitneyu(values[found.crisis], values[~found.crisis]).statistic / 35
    )


@given(SIGNALS, st.lists(st.integers(-5, 5), min_size=4, max_size=4))
def test_no_threshold_has_more_utility_than_the_best(values, utilities):
    found = scoring(values)
    policy = Policy(**dict(zip(("hit", "miss", "false_alarm", "quiet"), utilities, strict=True)))

    def utility(threshold):
        return np.dot(list(found.outcomes(threshold).values()), utilities)

    assert utility(found.best_threshold(policy)) == max(map(utility, range(8)))


def test_the_outer_policies_forbid_misses_and_false_alarms():
    found = scoring([0, 1, 4, 2, 6, 1, 0, 0, 5, 3, 5, 1])
    policies = found.policy_thresholds().set_index("policy")
    assert list(policies["threshold"]) == pytest.approx([2, 2, 4])
    assert policies.loc["pre-emptive", "true_positive_rate"] == 1
    assert policies.loc["reactive", "false_positive_rate"] == 0
    assert found.outcomes(3) == {"hits": 4, "misses": 1, "false_alarms": 1, "quiet": 6}


@pytest.mark.parametrize(
    ("alarms", "leads"),
    [
        ("101100001000", [1, 0]),
        ("111111111000", [3, 3]),
        ("001010000010", [-1, -2]),
        ("001000010001", [np.nan, np.nan]),
    ],
)
def test_a_lead_is_an_unbroken_alarm_that_starts_after_the_last_crisis(alarms, leads):
    np.testing.assert_array_equal(scoring(list(map(int, alarms))).leads(1)["lead"], leads)


def test_the_published_nfci_scores_as_in_the_literature():
    nfci = bundled_series()["NFCI", "weekly"].values["1973":"2010-08"]
    found = Scoring.of(
        (nfci - nfci.mean()) / nfci.std(), built_in_chronologies()["Brave and Butters"]
    )
    area = found.area_summary
    assert round(area["auc"], 2) == 0.93
    assert (
        area["auc_lower_90"]
        < area["auc_lower"]
        < area["auc"]
        < area["auc_upper"]
        < area["auc_upper_90"]
    )
    assert found.best_threshold(Policy()) == pytest.approx(-0.33, abs=0.08)
    # Treating weeks as independent would give an interval of about 0.02.
    assert area["auc_upper_90"] - area["auc_lower_90"] > 0.06


@pytest.mark.parametrize(
    ("episodes", "cause"),
    [
        ([], "needs from 1 to 200 crises, and this one has none"),
        ([("2000-01-01", "2009-12-31")], "all crisis"),
        ([("2003", "2002")], "ends before it starts"),
        ([("2001", "2003"), ("2003-06", "2004")], "overlap"),
        ([("2008", "2012")], "Extend the span"),
        ([("soon", "2004")], "The start of Crisis 1 must be a date"),
        ([("2003", "")], "The end of Crisis 1 must be a date"),
    ],
)
def test_a_bad_chronology_says_what_is_wrong(episodes, cause):
    with pytest.raises(InputError, match=cause):
        Chronology.parse("2000", "2009", [{"start": start, "end": end} for start, end in episodes])


@pytest.mark.parametrize(("span", "cause"), [(slice(0, 3), "no crisis"), (slice(8, 11), "no calm")])
def test_a_sample_with_one_kind_of_period_is_refused(span, cause):
    with pytest.raises(InputError, match=cause):
        Scoring.of(pd.Series(1.0, MONTHS[span]), TWO_CRISES)


def test_a_lead_that_was_cut_short_says_so():
    assert list(scoring([1] * 9 + [0] * 3).leads(1)["cut_by"]) == ["data", "crisis"]
    assert list(scoring([0, 1, 1, 1, 0, 1, 1, 1, 1, 0, 0, 0]).leads(1)["cut_by"]) == ["", ""]


def test_a_crisis_between_two_fridays_gets_its_week_and_a_lead_from_before_the_span():
    chronology = Chronology.parse(
        "2008-09-15", "2008-12", [{"start": "2008-09-15", "end": "2008-09-18"}]
    )
    weeks = pd.date_range("2008-08-01", "2008-12-31", freq="W-FRI")
    found = Scoring.of(pd.Series(1.0 * (weeks.month == 9), weeks), chronology)
    assert list(found.episode.index[found.crisis]) == [pd.Timestamp("2008-09-19")]
    assert list(found.leads(1)["lead"]) == [2]
