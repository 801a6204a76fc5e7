"""The STFM behind the interface of `estimation.model.Estimator`. A task is a chain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from estimation.analysis.decomposition import largest_roots
from estimation.analysis.episodes import stress_episodes
from estimation.analysis.sampler_tables import parameter_table, sampler_estimate
from estimation.analysis.tables import REGIMES, bands, pooled, regime_table, response_bands
from estimation.arrays import Floats
from estimation.errors import InputError, takes_no_options
from estimation.mcmc.chain import Chain, run_chain
from estimation.mcmc.diagnostics import Mixing, measure_mixing
from estimation.model import Estimate, Inputs, Report, Variable
from estimation.stfm.outputs.history import decomposition_table, factor_shocks, mean_contributions
from estimation.stfm.outputs.parameters import headline_tables, named_parameters, summarise
from estimation.stfm.outputs.posterior import Draws, label_posterior, stored_draws
from estimation.stfm.outputs.responses import series_responses
from estimation.stfm.sampler.chain import StfmStepper
from estimation.stfm.sampler.problem import Problem, build_problem
from estimation.stfm.sampler.state import STEP_NAMES
from estimation.stfm.spec import StfmSpec, WeightOptions

_SAMPLING = 0.92  # its share of a task's time, for the progress bar
_ANALYSED_DRAWS = 500  # of each chain
_DECOMPOSED_DRAWS = 125
_CHECKED_HORIZONS = [1, 4, 12]  # responses are smooth in between


@dataclass(frozen=True, eq=False)
class ChainResult:
    chain: Chain
    root_path: Floats
    contributions: Floats


def compile_kernels() -> None:
    """Take made-up numbers through a whole task, so that no real run waits for the compiler."""
    names: dict[str, Any] = {"leading": ("a",), "policy": "a", "transition": "a"}
    spec = StfmSpec(**names, factors=1, threshold_mean=0, warmup=200, draws=20, thin=1)
    noise = np.random.default_rng(0).standard_normal(30)
    frame = pd.DataFrame({"a": noise}, pd.date_range("2000", periods=30, freq="QS"))
    frames = {"panel": frame, "set_aside": 0 * frame, "transition": frame}
    run_task(spec, Inputs(frames, {"a": Variable("a", "")}), 0, lambda _: None)


def task_count(spec: StfmSpec) -> int:
    return spec.chains


def run_task(spec: StfmSpec, inputs: Inputs, index: int, report: Report) -> ChainResult:
    problem = build_problem(spec, inputs)
    chain = run_chain(StfmStepper, problem, spec, index, lambda done: report(_SAMPLING * done))
    draws = stored_draws(label_posterior(spec, inputs, problem, [chain]), _DECOMPOSED_DRAWS)
    result = ChainResult(chain, largest_roots(draws.mixed(draws.weight)), mean_contributions(draws))
    report(1.0)
    return result


def _responses(draws: Draws, names: pd.Index, chains: int) -> tuple[pd.DataFrame, Mixing]:
    tables, checked = [], []
    for batch, responses in series_responses(draws, (0.0, 1.0), np.arange(len(names))):
        tables.append(response_bands(responses, list(names[batch]), REGIMES))
        checked.append(
            responses[..., _CHECKED_HORIZONS].reshape(chains, len(responses) // chains, -1)
        )
    return pd.concat(tables, ignore_index=True), measure_mixing(np.concatenate(checked, axis=-1))


def _fit_table(
    draws: Draws, contributions: Floats, problem: Problem, names: pd.Index
) -> pd.DataFrame:
    """`explained` is one less the share of a series' squares that its mean common part leaves.

    That and its correlation with each factor leave out the values that were set aside.
    """
    data = problem.data
    values, seen = data.panel[:, data.lags :], data.observed[data.pattern, data.lags :]
    errors = (values - contributions.sum(axis=-1).T) * seen
    loadings, factors = np.median(draws.loadings, axis=0), np.median(draws.factors, axis=0)
    used = pd.DataFrame(np.where(data.observed[data.pattern], data.panel, np.nan).T)
    return pd.DataFrame(
        {
            "series": names,
            "explained": np.maximum(1 - (errors**2).sum(axis=1) / (values**2).sum(axis=1), 0),
            "quarters": data.observed.sum(axis=1)[data.pattern].astype(int),
            **{f"loading_{i + 1}": column for i, column in enumerate(loadings.T)},
            **{
                f"correlation_{i + 1}": used.corrwith(pd.Series(factor))
                for i, factor in enumerate(factors)
            },
        }
    )


def combine(spec: StfmSpec, inputs: Inputs, results: Sequence[ChainResult]) -> Estimate:
    problem, chains = build_problem(spec, inputs), [result.chain for result in results]
    tree, panel = label_posterior(spec, inputs, problem, chains), inputs.frames["panel"]
    posterior, draws = tree["posterior"].to_dataset(), stored_draws(tree, _ANALYSED_DRAWS)
    names = {key: about.name for key, about in inputs.variables.items()}
    roots = largest_roots(posterior["coefficients"].values)
    dates, mixing = panel.index[spec.lags :], dict[str, Mixing]()
    named = named_parameters(posterior, roots, names)
    parameters, mixing["Parameters"], by_name = parameter_table(named)
    mixing["Factors"] = measure_mixing(posterior["factors"].values)
    responses, mixing["Responses"] = _responses(draws, panel.columns, len(chains))
    contributions = np.mean([result.contributions for result in results], axis=0)
    shocks = bands(factor_shocks(draws)[..., draws.policy], {"date": dates})
    tables = {
        "regime": regime_table(dates, draws.weight),
        "transition": problem.transition.rename_axis("date").reset_index(name="value"),
        "responses": responses,
        "roots": bands(pooled(roots), {"case": REGIMES}),
        "root_path": bands(np.concatenate([one.root_path for one in results]), {"date": dates}),
        "factors": bands(
            draws.factors, {"series": panel.columns[: spec.factors], "date": panel.index}
        ),
        "fit": _fit_table(draws, contributions, problem, panel.columns),
        "shocks": shocks.assign(rate=inputs.frames["policy"].to_numpy()[spec.lags :, 0]),
        "history": decomposition_table(contributions, panel, problem, draws.policy),
        "parameters": parameters,
        **headline_tables(problem.priors, spec.policy, by_name),
    }
    tables["episodes"] = stress_episodes(tables["regime"])
    summary = summarise(spec, draws, pooled(roots), tables)
    return sampler_estimate(
        chains, STEP_NAMES, mixing, posterior=tree, tables=tables, summary=summary
    )


def recompute(table: str, posterior: xr.DataTree, options: Mapping[str, Any]) -> pd.DataFrame:
    """Work out the responses at a weight between the regimes, as the case `between`."""
    if table != "responses":
        raise takes_no_options(table)
    chosen = WeightOptions.parse(options)
    names = posterior["posterior"].to_dataset().indexes["series"]
    if unknown := [key for key in chosen.variables if key not in names]:
        raise InputError(
            f"This run has no series '{unknown[0]}'. The table 'fit' lists them.", "variables"
        )
    places = names.get_indexer(pd.Index(chosen.variables or names))
    batches = series_responses(stored_draws(posterior, _ANALYSED_DRAWS), [chosen.weight], places)
    tables = [response_bands(found, list(names[batch]), ["between"]) for batch, found in batches]
    return pd.concat(tables, ignore_index=True).assign(weight=chosen.weight)
