"""FASTVAR behind the interface of `estimation.model.Estimator`. A task is a chain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from estimation.analysis.attribution import TABLES, HistoryOptions, attribution_tables
from estimation.analysis.episodes import DEFAULT_CUTOFF, stress_episodes
from estimation.analysis.sampler_tables import parameter_table, sampler_estimate
from estimation.analysis.tables import bands, pooled, regime_table
from estimation.arrays import Floats
from estimation.errors import InputError, takes_no_options
from estimation.fastvar.outputs import tables
from estimation.fastvar.outputs.history import financial_shocks, shapley_parts, shock_kinds
from estimation.fastvar.outputs.nowcast import kept_draws, nowcast
from estimation.fastvar.outputs.parameters import headline_tables, named_parameters
from estimation.fastvar.outputs.posterior import label_posterior, stored_draws
from estimation.fastvar.outputs.responses import (
    DRAWS_PER_CHAIN,
    response_table,
    simulate_responses,
    usable_draws,
)
from estimation.fastvar.sampler.chain import FastvarStepper
from estimation.fastvar.sampler.problem import build_problem
from estimation.fastvar.sampler.state import STEP_NAMES
from estimation.fastvar.spec import FACTOR, FastvarSpec, ResponseOptions
from estimation.mcmc.chain import Chain, run_chain, run_chains
from estimation.mcmc.diagnostics import Mixing, measure_mixing, verdict
from estimation.model import Estimate, Fitted, Inputs, Report, Variable

_SAMPLING = 0.85  # its share of a task's time, for the progress bar
_RESPONSE_STREAM = 1
_DECOMPOSED_DRAWS = 250  # at least, of all chains together


@dataclass(frozen=True, eq=False)
class ChainResult:
    chain: Chain
    weight: Floats
    responses: Floats
    shocks: Floats
    parts: Floats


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
    """Simulate a chain's responses in the variables' own units, from evenly spaced draws."""
    spacing = max(1, tree["posterior"].sizes["draw"] // DRAWS_PER_CHAIN)
    draws = stored_draws(tree, slice(chain, chain + 1), slice(None, None, spacing))
    seed = [int(tree["posterior"].attrs["seed"]), stream, _RESPONSE_STREAM]
    scale = np.r_[tree["constant_data"]["macro_sd"].values, 1.0]
    responses = simulate_responses(draws, options.shock, options.cutoff, options.horizon, seed)
    return np.asarray(responses * scale[:, None, None])


def _chain_parts(tree: xr.DataTree, chain: int, chains: int, window: slice | None) -> Floats:
    """Decompose evenly spaced draws of a chain, in the variables' own units."""
    spacing = max(1, chains * tree["posterior"].sizes["draw"] // _DECOMPOSED_DRAWS)
    draws = stored_draws(tree, slice(chain, chain + 1), slice(None, None, spacing))
    constants = tree["constant_data"]
    parts = shapley_parts(draws, window) * np.r_[constants["macro_sd"].values, 1.0][:, None]
    parts[..., -1] += np.r_[constants["macro_mean"].values, 0.0]
    return np.asarray(parts)


def _history_tables(
    parts: Sequence[Floats], dates: pd.Index, equations: Sequence[str]
) -> dict[str, pd.DataFrame]:
    return attribution_tables(np.concatenate(parts), dates, equations, shock_kinds(equations[:-1]))


def run_task(spec: FastvarSpec, inputs: Inputs, index: int, report: Report) -> ChainResult:
    problem = build_problem(spec, inputs)
    chain = run_chain(FastvarStepper, problem, spec, index, lambda done: report(_SAMPLING * done))
    tree = label_posterior(spec, inputs, problem, [chain])
    draws = stored_draws(tree)
    responses = _chain_responses(tree, 0, index, ResponseOptions())
    parts = _chain_parts(tree, 0, spec.chains, None)
    report(1.0)
    return ChainResult(chain, draws.weight, responses, financial_shocks(draws), parts)


def _response_mixing(responses: Floats, notes: list[str]) -> Mixing:
    """Measure how the usable responses mix, but for impact, which is mostly zero by design."""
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

    named = named_parameters(spec, posterior, problem.priors, names)
    parameters, parameter_mixing, by_name = parameter_table(named)
    weight = np.stack([result.weight for result in results])
    mixing = {
        "Parameters": parameter_mixing,
        "Inclusion probabilities": measure_mixing(posterior["inclusion"].values),
        "Stress factor": measure_mixing(posterior["factor"].values),
        "Stress weight": measure_mixing(weight),
    }
    notes: list[str] = []
    scale = np.r_[problem.macro_sd, 1.0]
    found = {
        "index": tables.index_table(posterior, problem, pooled(weight)),
        "nowcast": nowcast(spec, inputs, kept_draws(posterior, problem, pooled(weight)), inputs),
        "regime": regime_table(dates, pooled(weight)),
        "inclusion": tables.inclusion_table(posterior, problem),
        **_history_tables([result.parts for result in results], dates, equations),
        "shocks": bands(np.concatenate([result.shocks for result in results]), {"date": dates}),
        "volatility": tables.volatility_table(posterior, pooled(weight), dates, scale),
        "parameters": parameters,
        **headline_tables(spec, problem.priors, FACTOR, by_name),
    }
    found["episodes"] = stress_episodes(found["regime"])

    responses = np.stack([result.responses for result in results])
    try:
        found["responses"] = response_table(pooled(responses), equations, DEFAULT_CUTOFF)
    except InputError as error:
        notes.append(f"There are no responses. {error}")
    else:
        mixing["Responses"] = _response_mixing(responses, notes)

    return sampler_estimate(
        chains,
        STEP_NAMES,
        mixing,
        posterior=tree,
        tables=found,
        summary=tables.summarise(spec, inputs, problem, posterior, found),
        notes=notes,
        derived_variables={FACTOR: factor},
    )


def fit(spec: FastvarSpec, inputs: Inputs, report: Report) -> Fitted:
    problem = build_problem(spec, inputs)
    tree = label_posterior(spec, inputs, problem, run_chains(FastvarStepper, problem, spec, report))
    posterior, weight = tree["posterior"].to_dataset(), stored_draws(tree).weight
    found = {
        "regime": regime_table(posterior.indexes["date"][spec.lags :], weight),
        "inclusion": tables.inclusion_table(posterior, problem),
    }
    mixing = {str(name): measure_mixing(values.values) for name, values in posterior.items()}
    return Fitted(verdict(mixing)["converged"], found, kept_draws(posterior, problem, weight))


def recompute(table: str, posterior: xr.DataTree, options: Mapping[str, Any]) -> pd.DataFrame:
    """Work out the responses to another shock, or the decomposition from a chosen start."""
    drawn = posterior["posterior"].to_dataset()
    chains, equations = range(drawn.sizes["chain"]), list(drawn.indexes["equation"])
    if table in TABLES:
        dates = pd.DatetimeIndex(drawn.indexes["date"][posterior["constant_data"].attrs["lags"] :])
        window = HistoryOptions.parse(options).window(dates)
        parts = [_chain_parts(posterior, chain, len(chains), window) for chain in chains]
        return _history_tables(parts, dates[window or slice(None)], equations)[table]
    if table != "responses":
        raise takes_no_options(table)
    chosen = ResponseOptions.parse(options)
    responses = [_chain_responses(posterior, chain, chain, chosen) for chain in chains]
    return response_table(np.concatenate(responses), equations, chosen.cutoff)
