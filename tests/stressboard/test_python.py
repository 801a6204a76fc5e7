import re

import numpy as np
import pandas as pd
import pytest

import stressboard
from runs.models.registry import MODELS
from scripts.settings_reference import settings_page
from tests.support.files import ROOT, use_home


def test_every_figure_stands_on_its_own_with_readable_names(quick_run):
    assert len(quick_run.figure_names) >= 10
    for name in quick_run.figure_names:
        figure = quick_run.figure(name)
        captions = " ".join(note.text for note in figure.layout.annotations).replace("<br>", " ")
        assert all(
            part in captions
            for part in ("Sources:", "July 2026", quick_run.id, "has not converged")
        )
        assert not re.search(
            r"[a-z]_[a-z]", captions + " ".join(t.name for t in figure.data if t.showlegend)
        )


def test_any_signal_of_any_model_can_be_scored(quick_run, history_run):
    def area(run, **options):
        curve = run.table("roc", **options)
        return np.trapezoid(curve["true_positive_rate"], curve["false_positive_rate"])

    assert round(area(history_run, signal="benchmark"), 2) == 0.93
    for run in (quick_run, history_run):
        assert area(run) == pytest.approx(run.record["summary"]["auc"])
        assert area(run, signal="index") != area(run, signal="probability")
        assert list(run.table("thresholds")["policy"]) == ["pre-emptive", "unbiased", "reactive"]


def test_a_figure_draws_the_tables_numbers_with_the_chosen_options(quick_run):
    stress = quick_run.table("regime").query("regime == 'stress'")
    figure = quick_run.figure("regime", band=90, cutoff=0.8)
    for trace, column in zip(figure.data, ("lower_90", "upper_90", "probability"), strict=True):
        np.testing.assert_allclose(trace.y, stress[column], rtol=1e-5)
    assert figure.layout.shapes[0].y0 == 0.8
    responses = quick_run.figure("responses", variables=["inflation"], horizon=12)
    assert {len(trace.x) for trace in responses.data} == {13}
    assert len(responses.data) == 6


def test_responses_can_be_simulated_again_for_any_shock_and_cutoff(quick_run):
    stored = quick_run.table("responses")
    pd.testing.assert_frame_equal(quick_run.table("responses", shock=1), stored)
    easing = quick_run.table("responses", shock=-3)
    on_impact = (stored["horizon"] == 0) & (stored["variable"] == "stress_factor")
    np.testing.assert_allclose(easing["value"][on_impact], -3 * stored["value"][on_impact])
    assert not np.allclose(easing["value"], -3 * stored["value"], atol=0.01)
    assert not np.allclose(
        quick_run.table("responses", cutoff=0.9)["value"], stored["value"], atol=0.01
    )


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda run: run.table("variance"), "It has: index"),
        (lambda run: run.table("roc", signal="benchmark"), "Use: probability, index"),
        (lambda run: run.table("roc", chronology="lost"), "No chronology is named"),
        (lambda run: run.table("index", shock=2), "takes no options"),
        (lambda run: run.table("responses", cutoff=7), "from 0.01 to 0.99"),
        (lambda run: run.figure("pie"), "Use: regime"),
        (lambda run: run.figure("history", variables=["gdp"]), "no variable 'gdp'"),
    ],
)
def test_a_wrong_name_or_option_says_what_is_on_offer(quick_run, call, cause):
    with pytest.raises(stressboard.InputError, match=cause):
        call(quick_run)


def test_the_references_python_example_runs(monitor_run, snapshot_home, tmp_path, monkeypatch):
    example = re.search(r"```python\n(.*?)```", (ROOT / "docs/reference.md").read_text(), re.S)[1]
    monkeypatch.chdir(tmp_path)
    with use_home(snapshot_home):
        exec(example, names := {})
    assert names["same"].id == monitor_run.id
    assert (tmp_path / "results" / "spec.toml").exists()


def test_the_settings_page_is_up_to_date():
    assert (ROOT / "docs/settings.md").read_text(encoding="utf-8") == settings_page(MODELS)
