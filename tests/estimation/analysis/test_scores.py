"""The pool and its scores, against direct formulas."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import mannwhitneyu, percentileofscore

from estimation.analysis import pooling, scores
from estimation.analysis.chronology import Chronology

MONTHS = pd.date_range("2000", periods=300, freq="MS")


@pytest.fixture
def made():
    rng = np.random.default_rng(0)
    stress = pd.Series(np.repeat(rng.random(50) < 0.2, 6), MONTHS)
    said = (0.4 * stress + 0.6 * rng.random(300)).round(1)  # Rounding makes ties.
    return pd.DataFrame({"value": said, "probability": said}), stress


def test_scores_equal_their_formulas(made):
    table, stress = made
    said, found = table["value"], scores.score(table, 1 - table, stress)
    area = mannwhitneyu(said[stress], said[~stress]).statistic / stress.sum() / (~stress).sum()
    assert found["auc"] == pytest.approx(area) and found["auc_gap"] == pytest.approx(2 * area - 1)
    assert found["brier"] == pytest.approx(((said - stress) ** 2).mean())
    assert found["auc_lower"] < found["auc"] < found["auc_upper"]
    counts = (said[stress] > 0.5).sum(), (said[stress] <= 0.5).sum(), (said[~stress] > 0.5).sum()
    assert (found["hits"], found["misses"], found["false_alarms"]) == counts


def test_calibration_counts_every_month_once(made):
    table, stress = made
    found = scores.calibration(table["value"], stress)
    assert found["months"].sum() == 300
    assert found["months"] @ found["share"] == pytest.approx(stress.sum())
    assert found["months"] @ found["probability"] == pytest.approx(table["value"].sum())


def test_alarms_are_dated_and_false_ones_told_apart():
    said = pd.Series([0, 1, 1, 0, 1, 1, 0, 0, 0, 1, 0, 1], MONTHS[:12]) * 0.9
    spans = [("2000-03", "2000-05"), ("2000-08", "2000-08"), ("2000-12", "2000-12")]
    chronology = Chronology.parse("2000", "2000", [{"start": a, "end": b} for a, b in spans])
    found = scores.episode_alarms(said, chronology)
    assert found["alarm"].dt.month.fillna(0).tolist() == [2, 0, 12]
    assert found["cleared"].dt.month.fillna(0).tolist() == [7, 0, 0]
    assert found["hits"].tolist() == [2, 0, 1]
    false = scores.false_alarms(said, chronology.label(MONTHS[:12]) >= 0)
    assert dict(zip(false["start"].dt.month, false["kind"], strict=True)) == {
        2: "early",
        6: "lingering",
        10: "alone",
    }


def test_a_rank_looks_back_twenty_years_and_never_ahead():
    values = pd.Series(np.random.default_rng(0).standard_normal(300), MONTHS)
    ranks = pooling.trailing_ranks(values.to_frame("value"), values)["value"]
    assert ranks.first_valid_index() == pd.Timestamp("2005-01")
    for place in (60, 239, 299):
        window = values.iloc[max(0, place - 239) : place + 1]
        expected = percentileofscore(window, values.iloc[place], "mean") / 100
        assert ranks.iloc[place] == pytest.approx(expected, abs=0.5 / len(window))
    assert pooling.chance_from_rank(np.array(0.85)) == pytest.approx(0.5)


def test_a_regime_as_likely_as_it_usually_is_gives_the_usual_chance():
    rows = pd.DataFrame({"value": 0.03, "lower": 0.0, "upper": 1.0}, MONTHS)
    found = pooling.chances_of("probability", rows, rows["value"])
    np.testing.assert_allclose(found[-1], [pooling.USUAL_CHANCE, 0.01, 0.99])


@given(st.lists(st.tuples(st.floats(0.01, 0.99), st.floats(0.1, 1)), min_size=1, max_size=6))
def test_the_pool_is_a_geometric_mean_of_odds_and_the_parts_add_up(models):
    chances, weights = np.array(models).T
    pooled = pooling.pool(np.r_[chances, np.nan], np.r_[weights, np.nan])
    odds = np.prod((chances / (1 - chances)) ** (weights / weights.sum()))
    assert pooled == pytest.approx(odds / (1 + odds))
    parts = pooling.parts(chances, weights)
    assert parts.sum() == pytest.approx(pooled - pooling.USUAL_CHANCE, abs=1e-8)
    assert (parts * (chances - pooling.USUAL_CHANCE) >= -1e-12).all()
