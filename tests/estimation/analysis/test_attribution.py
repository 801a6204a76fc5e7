from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from estimation.analysis.attribution import (
    HistoryOptions,
    attribution_tables,
    shapley_weights,
    subsets,
)
from estimation.errors import InputError

MONTHS = pd.date_range("2000", "2009-12", freq="MS")


@pytest.mark.parametrize("kinds", [1, 2, 4])
def test_each_part_is_its_mean_addition_over_all_orders(kinds):
    paths = np.random.default_rng(kinds).standard_normal(2**kinds)
    worth = {frozenset(np.flatnonzero(on)): v for on, v in zip(subsets(kinds), paths, strict=True)}
    expected = np.zeros(kinds)
    for order in (orders := list(permutations(range(kinds)))):
        for place, kind in enumerate(order):
            expected[kind] += worth[frozenset(order[: place + 1])] - worth[frozenset(order[:place])]
    np.testing.assert_allclose(paths @ shapley_weights(kinds), [*expected / len(orders), paths[0]])


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [("", "", None), ("2001-03-15", "", slice(14, 50)), ("2009", "2030", slice(108, 120))],
)
def test_a_window_stops_with_the_sample(start, end, expected):
    options = HistoryOptions.parse({"history_start": start, "history_end": end})
    assert options.window(MONTHS) == expected


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [("1999", "", "Start within"), ("", "2005", "a start"), ("2000", "2007", "within 60 months")],
)
def test_an_impossible_window_is_explained(start, end, words):
    with pytest.raises(InputError, match=words):
        HistoryOptions.parse({"history_start": start, "history_end": end}).window(MONTHS)


def test_a_runaway_draw_is_left_out_of_the_means_which_still_add_up():
    parts = np.random.default_rng(0).uniform(1, 2, (20, 2, 1, 3))
    parts[0, 1, 0, 0] = 1e9
    parts[..., -1] = 5 - parts[..., :-1].sum(axis=-1)
    history = attribution_tables(parts, MONTHS[:2], ["a"], ["financial", "other"])["history"]
    expected = [[*parts[:, 0, 0].mean(axis=0), 5], [*parts[1:, 1, 0].mean(axis=0), 5]]
    np.testing.assert_allclose(history["value"], np.ravel(expected))
