"""FASTVAR behind the interface of `estimation.model.Estimator`. A task is a chain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from estimation.analysis.episodes import DEFAULT_CUTOFF, find_episodes, stress_probability
from estimation.analysis.sampler_tables import step_counts
from estimation.analysis.tables import bands, history_table, parameter_table, pooled, regime_table
from estimation.arrays import Floats
from estimation.errors import InputError
from estimation.fastvar.outputs import tables
from estimation.fastvar.outputs.history import (
    financial_contributions,
    financial_shocks,
    mean_decomposition,
)
from estimation.fastvar.outputs.parameters import headline_tables, named_parameters
from estimation.fastvar.outputs.posterior import FACTOR, label_posterior, stored_draws
from estimation.fastvar.outputs.responses import (
    DRAWS_PER_CHAIN,
    response_table,
    simulate_responses,
    usable_draws,
)
from estimation.fastvar.outputs.summary import summarise
from estimation.fastvar.sampler.chain import run_chain
from estimation.fastvar.sampler.problem import Problem, build_problem
from estimation.fastvar.sampler.state import STEP_NAMES
from estimation.fastvar.spec import FastvarSpec, ResponseOptions
from estimation.mcmc.chain import Chain
from estimation.mcmc.diagnostics import Mixing, measure_mixing, verdict
from estimation.model import Estimate, Inputs, Report, Variable

_SAMPLING_SHARE = 0.85  # of a task's time, for the progress bar
_RESPONSE_STREAM = 1
_DECOMPOSED_DRAWS = 125  # of each chain
_WILD_CONTRIBUTION = 4.0  # times the largest observation


@dataclass(frozen=True, eq=False)
class ChainResult:
    chain: Chain
    weight: Floats
    responses: Floats
    shocks: Floats
    contributions: Floats


def compile_kernels() -> None:
    """Take made-up numbers through a whole task, so that no real run waits for the compiler."""
    spec = FastvarSpec(macro=("a",), financial=("b",), anchor="b", warmup=200, draws=20, thin=1)
    noise = np.random.default_rng(0).standard_normal((80, 2))
    frame = pd.DataFrame(noise, pd.date_range("2000", periods=80, freq="MS"), ["a", "b"])
    frames = {"macro": frame[["a"]], "financial": frame[["b"]], "set_aside": 0 * frame[["a"]]}
    inputs = Inputs(frames, {"b": Variable("b", "")})
    run_task(spec, inputs, 0, lambda _: None)


def task_count(spec: FastvarSpec) -> int:
    return spec.chains


def _chain_responses(
    tree: xr.DataTree, chain: int, stream: int, options: ResponseOptions
) -> Floats:
    """In the variables' own units, from evenly spaced draws."""
    spacing = max(1, tree["posterior"].sizes["draw"] // DRAWS_PER_CHAIN)
    draws = stored_draws(tree, slice(chain, chain + 1), slice(None, None, spacing))
    seed = [int(tree["posterior"].attrs["seed"]), stream, _RESPONSE_STREAM]
    scale = np.r_[tree["constant_data"]["macro_sd"].values, 1.0]
    responses = simulate_responses(draws, options.shock, options.cutoff, options.horizon, seed)
    return np.asarray(responses * scale[:, None, None])


def run_task(spec: FastvarSpec, inputs: Inputs, index: int, report: Report) -> ChainResult:
    problem = build_problem(spec, inputs)
    chain = run_chain(problem, spec, index, lambda share: report(_SAMPLING_SHARE * share))
    tree = label_posterior(spec, inputs, problem, [chain])
    draws = stored_draws(tree, slice(None), slice(None))
    responses = _chain_responses(tree, 0, index, ResponseOptions())
    shocks, surprises = financial_shocks(draws)
    contributions = financial_contributions(
        draws, surprises, max(1, spec.draws // _DECOMPOSED_DRAWS)
    )
    result = ChainResult(chain, draws.weight, responses, shocks, contributions)
    report(1.0)
    return result


def _history(problem: Problem, tree: xr.DataTree, notes: list[str]) -> pd.DataFrame:
    observed, contributions = mean_decomposition(stored_draws(tree, slice(None), slice(None)))
    if np.abs(contributions).max() > _WILD_CONTRIBUTION * np.abs(observed).max():
        notes.append(
            "The estimated dynamics are explosive over part of the sample, so the decomposition "
            "has large contributions that cancel. Tighten the VAR's prior or lengthen the sample."
        )
    scale, mean = np.r_[problem.macro_sd, 1.0], np.r_[problem.macro_mean, 0.0]
    contributions *= scale[:, None]
    contributions[:, :, -1] += mean
    posterior = tree.children["posterior"].to_dataset()
    dates, equations = posterior.indexes["date"][problem.data.lags :], posterior["equation"].values
    shocks = [*equations[:-1], "financial", "pandemic"]
    return history_table(contributions, observed * scale + mean, dates, list(equations), shocks)


def _response_mixing(responses: Floats, notes: list[str]) -> Mixing:
    """Of the draws that the table uses. Impact is left out: most of it is zero by assumption."""
    usable = usable_draws(responses)
    if not usable.all():
        notes.append(
            f"The responses leave out {(~usable).sum()} of {usable.size} draws, in which one "
            "regime never occurs or the paths overflow."
        )
    shortest = max(4, usable.sum(axis=1).min())
    order = np.argsort(~usable, axis=1, kind="stable")[:, :shortest, None, None, None]
    return measure_mixing(np.take_along_axis(responses, order, axis=1)[..., 1:])


def combine(spec: FastvarSpec, inputs: Inputs, results: Sequence[ChainResult]) -> Estimate:
    problem, chains = build_problem(spec, inputs), [result.chain for result in results]
    tree = label_posterior(spec, inputs, problem, chains)
    posterior = tree["posterior"].to_dataset()
    dates, equations = posterior.indexes["date"][spec.lags :], list(posterior["equation"].values)
    factor = Variable("Stress factor", "standard deviations of the anchor")
    names = {key: about.name for key, about in (inputs.variables | {FACTOR: factor}).items()}

    keys, labels, values = zip(
        *named_parameters(spec, posterior, problem.priors, names), strict=True
    )
    parameters, weight = np.stack(values, axis=-1), np.stack([result.weight for result in results])
    mixing = {
        "Parameters": measure_mixing(parameters),
        "Inclusion probabilities": measure_mixing(posterior["inclusion"].values),
        "Stress factor": measure_mixing(posterior["factor"].values),
        "Stress weight": measure_mixing(weight),
    }
    notes: list[str] = []
    scale = np.r_[problem.macro_sd, 1.0]
    found = {
        "index": tables.index_table(posterior, problem),
        "regime": regime_table(dates, pooled(weight)),
        "inclusion": tables.inclusion_table(posterior, problem),
        "history": _history(problem, tree, notes),
        "contribution": bands(
            np.concatenate([result.contributions for result in results]) * scale,
            {"date": dates, "variable": equations},
        ),
        "shocks": bands(np.concatenate([result.shocks for result in results]), {"date": dates}),
        "volatility": tables.volatility_table(posterior, pooled(weight), dates, scale),
        "parameters": parameter_table(keys, labels, parameters, mixing["Parameters"]),
        **headline_tables(spec, problem.priors, FACTOR, dict(zip(keys, values, strict=True))),
    }
    probability = stress_probability(found["regime"])["probability"]
    found["episodes"] = find_episodes(probability, DEFAULT_CUTOFF)

    responses = np.stack([result.responses for result in results])
    try:
        found["responses"] = response_table(pooled(responses), equations, DEFAULT_CUTOFF)
    except InputError as error:
        notes.append(f"There are no responses. {error}")
    else:
        mixing["Responses"] = _response_mixing(responses, notes)

    return Estimate(
        posterior=tree,
        tables=found,
        summary=summarise(spec, inputs, problem, posterior, found),
        diagnostics=verdict(mixing)
        | {"steps": step_counts(STEP_NAMES, [chain.tally for chain in chains])},
        kernel_seconds=sum(chain.seconds for chain in chains),
        iterations=sum(chain.sweeps for chain in chains),
        notes=notes,
        derived_variables={FACTOR: factor},
    )


def recompute(table: str, posterior: xr.DataTree, options: Mapping[str, Any]) -> pd.DataFrame:
    """The responses for another shock size, cut-off or horizon."""
    if table != "responses":
        raise InputError(f"The table '{table}' takes no options. Leave them out.")
    chosen = ResponseOptions.parse(options)
    responses = [
        _chain_responses(posterior, chain, chain, chosen)
        for chain in range(posterior["posterior"].sizes["chain"])
    ]
    equations = list(posterior["posterior"].indexes["equation"])
    return response_table(np.concatenate(responses), equations, chosen.cutoff)
