"""The comparison of variants, once the data, the processor or the code have changed."""

from dataclasses import replace

import numpy as np
import pytest
from plotly.io.json import to_json_plotly

import stressboard
from components.models.ms_sbvar.comparison import comparison_state
from runs.models.registry import MODELS
from runs.planning.execute import run_here
from runs.planning.plan import current_plan
from runs.storage.home import Home
from runs.studies.comparison import compare_variants
from tests.support.files import QUICK, fred_file

VALUES = np.random.default_rng(0).normal(size=(2, 130))
SETTINGS = QUICK | {"variables": "Y,F", "production": "Y", "financial": "F", "lags": 1}


def import_series(folder, values):
    for name, one in zip("YF", values, strict=True):
        stressboard.import_data(fred_file(folder, name, one, start="2000-01-01"))


@pytest.fixture
def base(tmp_path):
    import_series(tmp_path, VALUES[:, :120])
    return stressboard.run("ms-sbvar", start="2000", **SETTINGS)._stored


def add_variant(home, base):
    return run_here(Home(home).runs, compare_variants(Home(home), base).outstanding[0])


def stored_ids(home, base):
    return {one.run.id for one in compare_variants(Home(home), base).variants if one.run}


def test_stored_variants_are_still_ranked_after_a_revision_and_no_more_are_offered(
    base, home, tmp_path, monkeypatch
):
    # The real function needs an app.
    monkeypatch.setattr("components.widgets.parts.get_relative_path", str)
    other = add_variant(home, base)
    import_series(tmp_path, VALUES[:, :120] * 1.0001)
    assert stored_ids(home, base) == {base.id, other.id}
    assert compare_variants(Home(home), base).outstanding == []
    content, controls = comparison_state(base)
    assert "The data have changed" in to_json_plotly(content)
    assert other.id in to_json_plotly(content)
    assert controls["compare"]["display"] == "none"


def test_the_table_fills_in_after_new_data_that_lie_beyond_the_sample(base, home, tmp_path):
    wanted = compare_variants(Home(home), base).outstanding
    import_series(tmp_path, VALUES)
    other = add_variant(home, base)
    assert stored_ids(home, base) == {base.id, other.id}
    assert len(compare_variants(Home(home), base).outstanding) == len(wanted) - 1


def test_inputs_that_another_processor_rounds_differently_are_the_same_data(
    base, home, monkeypatch
):
    model = MODELS["ms-sbvar"]

    def rounded_up(spec, available):
        resolved = model.resolve(spec, available)
        resolved.inputs.frames["series"] = np.nextafter(resolved.inputs.frames["series"], np.inf)
        return resolved

    monkeypatch.setitem(MODELS, model.key, replace(model, resolve=rounded_up))
    assert current_plan(Home(home), base).id != base.id
    other = add_variant(home, base)
    assert stored_ids(home, base) == {base.id, other.id}


def test_a_run_by_earlier_code_is_not_blamed_on_the_data(base, home):
    earlier = replace(base, record=base.record | {"version": base.record["version"] - 1})
    comparison = compare_variants(Home(home), earlier)
    assert comparison.outstanding == []
    assert comparison.obstacle.startswith("The model's code has changed")
