"""What each chain works out from its own draws, and the tables made of all chains' results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from estimation.analysis.tables import bands, evenly_spaced, history_table
from estimation.arrays import Floats
from estimation.mcmc.chain import Chain
from estimation.model import Inputs
from estimation.ms_sbvar.outputs.history import decompose, financial_shocks
from estimation.ms_sbvar.outputs.posterior import label_posterior, stored_draws
from estimation.ms_sbvar.outputs.probabilities import regime_probabilities
from estimation.ms_sbvar.outputs.responses import (
    explosive_share,
    financial_responses,
    variance_shares,
)
from estimation.ms_sbvar.sampler.problem import Problem
from estimation.ms_sbvar.spec import MsSbvarSpec

ANALYSED_DRAWS = 400  # of each chain
_DECOMPOSED_DRAWS = 125
_WILD_CONTRIBUTION = 10.0  # times a variable's range


@dataclass(frozen=True, eq=False)
class ChainResult:
    chain: Chain
    probabilities: dict[str, Floats]
    responses: dict[str, Floats]
    variance_shares: dict[str, Floats]
    shocks: tuple[Floats, Floats]
    contributions: Floats  # (draw, T, n) of financial shocks
    decomposition_sum: Floats  # (component, T, n) over the draws that are not wild
    wild: int
    explosive_share: float


def analyse(spec: MsSbvarSpec, inputs: Inputs, problem: Problem, chain: Chain) -> ChainResult:
    chosen = evenly_spaced(spec.draws, ANALYSED_DRAWS)
    kept = {name: values[None, chosen] for name, values in chain.draws.items()}
    tree = label_posterior(spec, inputs, problem, kept)
    draws = stored_draws(tree, ANALYSED_DRAWS)
    parts = decompose(stored_draws(tree, _DECOMPOSED_DRAWS))
    limit = _WILD_CONTRIBUTION * np.ptp(draws.series, axis=0)
    wild = (np.abs(parts[:, :-1]) > limit).any(axis=(1, 2, 3))
    return ChainResult(
        chain=chain,
        probabilities=regime_probabilities(problem.data, spec.variance_regimes, kept["values"][0]),
        responses=financial_responses(draws),
        variance_shares=variance_shares(draws),
        shocks=financial_shocks(draws),
        contributions=parts[:, draws.financial].copy(),
        decomposition_sum=parts[~wild].sum(axis=0),
        wild=int(wild.sum()),
        explosive_share=explosive_share(draws),
    )


def by_case(results: Sequence[Mapping[str, Floats]]) -> Floats:
    """Stack each chain's results by case into (chain, draw, variable, case, horizon)."""
    return np.stack([np.stack(list(cases.values()), axis=2) for cases in results])


def history_tables(
    spec: MsSbvarSpec, series: pd.DataFrame, results: Sequence[ChainResult], notes: list[str]
) -> dict[str, pd.DataFrame]:
    dates, variables = series.index[spec.lags :], list(spec.variables)
    contributions = np.concatenate([result.contributions for result in results])
    standardised, surprises = (
        np.concatenate(shocks) for shocks in zip(*(one.shocks for one in results), strict=True)
    )
    found = {
        "shocks": bands(standardised, {"date": dates}).assign(size=np.median(surprises, axis=0)),
        "contribution": bands(contributions, {"date": dates, "variable": variables}),
    }
    wild, count = sum(result.wild for result in results), len(contributions)
    if wild:
        notes.append(
            f"The decomposition's mean leaves out {wild} of {count} draws, which are so explosive "
            "that their contributions dwarf the data."
        )
    if wild < count:
        mean = np.sum([result.decomposition_sum for result in results], axis=0) / (count - wild)
        components = ["financial" if key == spec.financial else key for key in variables]
        found["history"] = history_table(
            mean.transpose(1, 2, 0),
            series.to_numpy()[spec.lags :],
            dates,
            variables,
            [*components, "pandemic"],
        )
    return found
