"""A replay's windows know nothing of what came later."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import stressboard
from estimation.analysis.roc import Policy
from runs.models.registry import MODELS
from runs.planning.plan import make_plan
from runs.storage.chronologies import built_in_chronologies
from runs.storage.home import Home
from runs.studies.replay import replay_study, threshold_at_the_time
from tests.support.pages import view


@pytest.mark.parametrize(
    ("model", "end", "cut"),
    [("fastvar", "2008-09", "2008-09-30"), ("fci", "2008-09-26", "2008-09-26")],
)
@pytest.mark.parametrize("data", ["snapshot", "panel"])
def test_nothing_after_a_windows_end_reaches_it(model, end, cut, data, request):
    available, rng = (
        Home(request.getfixturevalue(f"{data}_home")).available_series(),
        np.random.default_rng(0),
    )
    spec = MODELS[model].build_spec("monitor", {"end": end, "ignore_later_data": True})

    def scrambled_after(day):
        def scramble(one):
            later = ~one.values.index.isin(one.ended_by(pd.Timestamp(day).date()).index)
            return replace(one, values=one.values * (1 + later * rng.random(len(later))))

        return make_plan(
            MODELS[model], spec, {key: scramble(one) for key, one in available.items()}
        ).id

    assert scrambled_after(cut) == scrambled_after("2100") != scrambled_after("2008-08-31")


def test_the_threshold_at_the_time_knows_nothing_of_the_crisis_under_way(history_run):
    index = history_run.table("index").set_index("date")["value"][:"2008-10"]
    crises = built_in_chronologies()["Brave and Butters"]
    tampered = index.where(index.index < "2002-08", 9.0)
    levels = [threshold_at_the_time(one, crises, Policy()) for one in (index, tampered)]
    assert levels[0] == levels[1]
    with pytest.raises(stressboard.InputError, match="No crisis in the chronology was over"):
        threshold_at_the_time(index[:"1974"], crises, Policy())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"replay_start": "1960", "replay_end": "1961"}, "must end within this run's sample"),
        ({"replay_start": "1990"}, "from 2 to 60 monthly windows"),
        ({"replay_start": "2011"}, "makes none"),
    ],
)
def test_impossible_windows_are_explained(home, quick_run, options, words):
    with pytest.raises(stressboard.InputError, match=words):
        replay_study(Home(home), view(quick_run, **options))
