"""The MS-SBVAR behind the interface of `estimation.model.Estimator`. A task is a chain."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from estimation.analysis.attribution import TABLES, HistoryOptions
from estimation.analysis.episodes import stress_episodes
from estimation.analysis.sampler_tables import parameter_table, sampler_estimate, stack_draws
from estimation.analysis.tables import bands, evenly_spaced, pooled, response_bands
from estimation.errors import takes_no_options
from estimation.mcmc.chain import run_chain, run_chains
from estimation.mcmc.diagnostics import Mixing, measure_mixing, verdict
from estimation.model import Estimate, Fitted, Inputs, Report, Variable
from estimation.ms_sbvar.outputs import analysis, parameters
from estimation.ms_sbvar.outputs.analysis import ChainResult
from estimation.ms_sbvar.outputs.attribution import decomposition_tables
from estimation.ms_sbvar.outputs.evidence import METHODS, enough_draws, estimate_evidence
from estimation.ms_sbvar.outputs.history import counterfactual_table
from estimation.ms_sbvar.outputs.nowcast import nowcast as nowcast
from estimation.ms_sbvar.outputs.nowcast import nowcast_table, regime_on
from estimation.ms_sbvar.outputs.posterior import label_posterior, stored_draws
from estimation.ms_sbvar.outputs.probabilities import probability_table
from estimation.ms_sbvar.outputs.summary import summarise
from estimation.ms_sbvar.sampler.chain import MsSbvarStepper
from estimation.ms_sbvar.sampler.density import Coordinates, constant_log_density
from estimation.ms_sbvar.sampler.problem import Problem, build_problem
from estimation.ms_sbvar.sampler.state import STEP_NAMES
from estimation.ms_sbvar.spec import CounterfactualOptions, MsSbvarSpec

_SAMPLING = 0.85  # its share of a task's time, for the progress bar
_EVIDENCE_DRAWS = 5000  # of each chain
_NOWCAST_DRAWS = 100  # of each chain
_EVIDENCE_STREAM = 1_000_000  # a random stream that no chain has
_CHECKED_HORIZONS = [1, 3, 6, 12, 24, 36, 60]  # responses are smooth in between


def compile_kernels() -> None:
    """Take made-up numbers through a whole task, so that no real run waits for the compiler."""
    spec = MsSbvarSpec(
        variables=("a", "b"), production=("a",), financial="b", lags=1, warmup=200, draws=20, thin=1
    )
    noise = np.random.default_rng(0).standard_normal((40, 2))
    frame = pd.DataFrame(noise, pd.date_range("2000", periods=40, freq="MS"), ["a", "b"])
    variables = {key: Variable(key, "") for key in spec.variables}
    run_task(spec, Inputs({"series": frame, "set_aside": 0 * frame}, variables), 0, lambda _: None)


def task_count(spec: MsSbvarSpec) -> int:
    return spec.chains


def run_task(spec: MsSbvarSpec, inputs: Inputs, index: int, report: Report) -> ChainResult:
    problem = build_problem(spec, inputs)
    chain = run_chain(MsSbvarStepper, problem, spec, index, lambda done: report(_SAMPLING * done))
    result = analysis.analyse(spec, inputs, problem, chain)
    report(1.0)
    return result


def _evidence(
    spec: MsSbvarSpec, problem: Problem, results: Sequence[ChainResult], notes: list[str]
) -> dict[str, pd.DataFrame]:
    coordinates = Coordinates(problem, spec.variance_regimes)
    chosen = evenly_spaced(spec.draws, _EVIDENCE_DRAWS)
    points = coordinates.of(np.stack([one.chain.draws["values"][chosen] for one in results]))
    if not enough_draws(points):
        notes.append(
            f"There is no marginal data density: {points.shape[2]} parameters need many more "
            "draws. Keep more draws, or use fewer lags or variables."
        )
        return {}
    rng = np.random.default_rng([spec.seed, _EVIDENCE_STREAM])
    table = estimate_evidence(points, coordinates.log_kernel, rng)
    if len(table) < len(METHODS):
        notes.append(
            "A marginal data density is missing, as its weighting density hardly overlaps the "
            "posterior. See to any warning on this run, or use fewer regimes."
        )
    if not spec.stress_chain:
        exact = pd.DataFrame([("exact", constant_log_density(problem), 0.0)], columns=table.columns)
        table = pd.concat([table, exact], ignore_index=True)
    return {"evidence": table}


def _regimes(
    spec: MsSbvarSpec, dates: pd.Index, results: Sequence[ChainResult], mixing: dict[str, Mixing]
) -> dict[str, pd.DataFrame]:
    tables = {}
    for chain, names in parameters.switching_chains(spec).items():
        draws = np.stack([result.probabilities[chain] for result in results])
        tables[chain] = probability_table(pooled(draws), dates, names)
        mixing[f"Regimes of the {chain}"] = measure_mixing(draws[:, :, 1, :, :-1])
    if not spec.stress_chain:
        return {}
    regime = tables[spec.stress_chain]
    both = [table.assign(chain=chain) for chain, table in tables.items()]
    return {
        "regime": regime,
        "probabilities": pd.concat(both, ignore_index=True),
        "episodes": stress_episodes(regime),
    }


def _responses(
    spec: MsSbvarSpec, results: Sequence[ChainResult], mixing: dict[str, Mixing]
) -> dict[str, pd.DataFrame]:
    responses = analysis.by_case([result.responses for result in results])
    shares = analysis.by_case([result.variance_shares for result in results])
    mixing["Responses"] = measure_mixing(responses[..., _CHECKED_HORIZONS])
    mixing["Variance shares"] = measure_mixing(shares[..., _CHECKED_HORIZONS])
    variables, cases = list(spec.variables), list(results[0].variance_shares)
    axes = {"variable": variables, "case": cases, "horizon": range(shares.shape[-1])}
    return {
        "responses": response_bands(pooled(responses), variables, list(results[0].responses)),
        "variance": bands(pooled(shares), axes).rename(columns={"value": "share"}),
    }


def combine(spec: MsSbvarSpec, inputs: Inputs, results: Sequence[ChainResult]) -> Estimate:
    problem, chains = build_problem(spec, inputs), [result.chain for result in results]
    series, notes, mixing = inputs.frames["series"], list[str](), dict[str, Mixing]()
    # First, so that its working arrays are gone before the posterior needs the memory.
    evidence = _evidence(spec, problem, results, notes)
    tree = label_posterior(spec, inputs, problem, stack_draws(chains))
    names = {key: about.name for key, about in inputs.variables.items()}
    named = parameters.named_parameters(spec, tree["posterior"].to_dataset(), names)
    by_parameter, mixing["Parameters"], by_name = parameter_table(named)
    financial_scale = problem.scale[spec.variables.index(spec.financial)]
    tables = {
        **_regimes(spec, series.index[spec.lags :], results, mixing),
        **parameters.regime_tables(spec, stored_draws(tree, _EVIDENCE_DRAWS), problem.paper_unit),
        **_responses(spec, results, mixing),
        **analysis.history_tables(tree, results, notes),
        "counterfactual": counterfactual_table(tree, CounterfactualOptions()),
        **evidence,
        "parameters": by_parameter,
        **parameters.headline_tables(spec, financial_scale, by_name),
    }
    if "regime" in tables:
        tables["nowcast"] = nowcast_table(spec, inputs, tables["regime"])
    summary = summarise(spec, inputs, tables)
    summary["explosive_share"] = float(np.mean([result.explosive_share for result in results]))
    return sampler_estimate(
        chains, STEP_NAMES, mixing, posterior=tree, tables=tables, summary=summary, notes=notes
    )


def fit(spec: MsSbvarSpec, inputs: Inputs, report: Report) -> Fitted:
    problem = build_problem(spec, inputs)
    values = stack_draws(run_chains(MsSbvarStepper, problem, spec, report))["values"]
    kept = pooled(values[:, evenly_spaced(spec.draws, _NOWCAST_DRAWS)])
    converged = verdict({"Parameters": measure_mixing(values)})["converged"]
    regime = regime_on(spec, problem, kept, inputs)
    return Fitted(converged, {"regime": regime}, {"values": kept})


def recompute(table: str, posterior: xr.DataTree, options: Mapping[str, Any]) -> pd.DataFrame:
    """Work out the counterfactual for another scenario or window, or the decomposition."""
    if table in TABLES:
        return decomposition_tables(posterior, HistoryOptions.parse(options))[table]
    if table != "counterfactual":
        raise takes_no_options(table)
    return counterfactual_table(posterior, CounterfactualOptions.parse(options))
