"""What a sensitivity study refuses."""

import pytest

import stressboard
from runs.storage.home import Home
from runs.studies.sensitivity import sensitivity_study
from tests.support.files import fred_file
from tests.support.pages import view


@pytest.mark.parametrize(("values", "words"), [("0,5", "Write values as"), ("5", "other than")])
def test_bad_values_to_sweep_are_explained(home, varx_run, values, words):
    with pytest.raises(stressboard.InputError, match=words):
        sensitivity_study(Home(home), view(varx_run, sweep_values=values))


def test_a_study_refuses_data_that_have_changed_since_its_run(home, tmp_path):
    home = Home(home)
    shown = view(stressboard.run("varx", replications=100, seed=3))
    unemployment = home.available_series()["UNRATE", "monthly"].values
    stressboard.import_data(fred_file(tmp_path, "UNRATE", unemployment * 1.01))
    with pytest.raises(stressboard.InputError, match="The data have changed"):
        sensitivity_study(home, shown).start(home)
