"""The Markov-switching model of an index, as tables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.random import Generator

from estimation.analysis.tables import QUANTILES, bands
from estimation.arrays import Floats
from estimation.fci.markov import STATES, LaggedIndex, Switching, fit_switching, plausible_models

_DRAWS = 200
_FEWEST_WEEKS = 156


@dataclass(frozen=True, eq=False)
class StateTables:
    regime: pd.DataFrame
    states: pd.DataFrame
    parameters: pd.DataFrame
    log_likelihood: float
    converged: bool


def _around(estimate: Floats, table: pd.DataFrame) -> pd.DataFrame:
    """Put the estimate in the median's place, widening the bands where it lies outside."""
    table["value"] = estimate.ravel()
    for column, level in QUANTILES.items():
        table[column] = (np.minimum if level < 0.5 else np.maximum)(table[column], table["value"])
    return table


def _values(model: Switching) -> Floats:
    return np.concatenate(
        [model.means, np.sqrt(model.variances), model.dynamics, model.transitions.ravel()]
    )


def _labels(lags: int) -> dict[str, str]:
    return (
        {f"state_mean[{state}]": f"State model: constant in {state}" for state in STATES}
        | {f"state_sd[{state}]": f"State model: shock size in {state}" for state in STATES}
        | {f"state_lag[{lag}]": f"State model: lag {lag}" for lag in range(1, lags + 1)}
        | {f"transition[{a},{b}]": f"State model: from {a} to {b}" for a in STATES for b in STATES}
    )


def state_tables(
    index: pd.Series, lags: int, starts: int, rng: Generator, fitted_to: pd.Timestamp | None = None
) -> StateTables:
    """The weeks after `fitted_to` get probabilities, but do not shape the estimates."""
    values, count = index.to_numpy(), max(len(index.loc[:fitted_to]), _FEWEST_WEEKS)
    sample, fitted = LaggedIndex.of(values, lags), LaggedIndex.of(values[:count], lags)
    model, converged = fit_switching(fitted, starts, rng)
    inferred, others = sample.infer(model), plausible_models(fitted, model, _DRAWS, rng)
    paths = np.array([sample.infer(other).smoothed for other in others])
    regime = _around(
        inferred.smoothed, bands(paths, {"date": index.index[lags:], "regime": STATES})
    )
    labels = _labels(lags)
    parameters = bands(np.array([_values(other) for other in others]), {"name": list(labels)})
    weeks = inferred.smoothed.sum(axis=0)
    return StateTables(
        regime.rename(columns={"value": "probability"}).assign(filtered=inferred.filtered.ravel()),
        pd.DataFrame(
            {
                "regime": STATES,
                "constant": model.means,
                "shock_sd": np.sqrt(model.variances),
                "mean_index": sample.values @ inferred.smoothed / (weeks + 1e-9),
                "duration": 1 / (1 - np.diag(model.transitions)),
                "share": weeks / weeks.sum(),
            }
        ),
        _around(_values(model), parameters).assign(label=list(labels.values())),
        inferred.log_likelihood,
        converged,
    )
