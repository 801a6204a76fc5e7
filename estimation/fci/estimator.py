"""The weekly index behind the interface of `estimation.model.Estimator`. It is one task."""

import time
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from estimation.arrays import Floats
from estimation.errors import takes_no_options
from estimation.fci import tables
from estimation.fci.em import Fit, Prior, fit_factor
from estimation.fci.nowcast import nowcast as nowcast
from estimation.fci.nowcast import nowcast_table
from estimation.fci.panel import Observations, Parameters, modelled_values, prepare_panel
from estimation.fci.spec import FciSpec
from estimation.fci.state_tables import state_tables
from estimation.fci.summary import last_covered, summarise
from estimation.model import Estimate, Fitted, Inputs, Report, Variable

_PARAMETER_COLUMNS = ["name", "value", "lower", "upper", "rhat", "ess", "label"]
_DISTINCT = 1.25  # another state's shocks must be so many times calm's to tell them apart


def compile_kernels() -> None:
    """Take made-up numbers through a whole task, so that no real run waits for the compiler."""
    walk = np.random.default_rng(0).standard_normal((120, 2)).cumsum(axis=0)
    frame = pd.DataFrame(walk, pd.date_range("2000", periods=120, freq="W-FRI"), ["a", "b"])
    variables = dict.fromkeys(frame.columns, Variable("", "", frequency="weekly"))
    inputs = Inputs({"indicators": frame, "benchmark": frame[["a"]]}, variables)
    run_task(FciSpec(lags=2, iterations=2, state_starts=1), inputs, 0, lambda _: None)


def task_count(spec: FciSpec) -> int:
    return 1


def _posterior(
    spec: FciSpec, inputs: Inputs, fit: Fit, index: tables.Index, loadings: pd.DataFrame
) -> xr.DataTree:
    """The estimate is a point, stored as one draw of one chain."""
    frame = inputs.frames["indicators"]
    coordinates = {"date": frame.index.to_numpy(), "series": list(frame.columns)}
    estimates = {
        "index": ("date", index.table["value"].to_numpy()),
        "loading": ("series", loadings["loading"].to_numpy()),
        "last_contribution": ("series", index.contributions.iloc[-1].to_numpy()),
        "factor_loading": ("series", fit.parameters.loadings),
        "factor_scale": ((), index.scale),
        "innovation_variance": ((), fit.parameters.innovation_variance[0]),
        "intercept": ("series", fit.parameters.intercepts),
        "noise_variance": ("series", fit.parameters.noise_variance),
        "dynamics": ("lag", fit.parameters.dynamics),
    }
    posterior = xr.Dataset(estimates, coordinates).expand_dims(chain=[0], draw=[0])
    observed = xr.Dataset({"indicators": (("date", "series"), frame.to_numpy())}, coordinates)
    if spec.adjusted:
        observed["adjusted"] = (("date", "series"), modelled_values(spec, inputs).T)
    about = [inputs.variables[key] for key in frame.columns]
    constants = xr.Dataset(
        {
            "frequency": ("series", [one.frequency for one in about]),
            "formula": ("series", [one.formula for one in about]),
            "summed": ("series", [int(one.summed) for one in about]),
            "weighted": int(spec.estimator == "pooled"),
        },
        {"series": coordinates["series"]},
    )
    groups = {"posterior": posterior, "observed_data": observed, "constant_data": constants}
    return xr.DataTree.from_dict(groups)


def _fit_factor(spec: FciSpec, inputs: Inputs, panel: Observations, report: Report) -> Fit:
    prior = Prior(spec.pooling, spec.lag_sd) if spec.estimator == "pooled" else Prior()

    def signs_of(start: Parameters) -> Floats:
        return tables.orientation(inputs, start, panel, []) * tables.stress_signs(inputs)

    held = signs_of if spec.keep_directions else None
    return fit_factor(panel, spec.lags, prior, spec.iterations, spec.tolerance, report, held)


def fit(spec: FciSpec, inputs: Inputs, report: Report) -> Fitted:
    found = _fit_factor(spec, inputs, panel := prepare_panel(spec, inputs), report)
    built = tables.build_index(inputs, panel, found, [])
    units = np.array([found.smoothed.mean[spec.lags :].mean(), built.scale])
    draws = found.parameters._asdict() | {"units": units}
    return Fitted(found.converged, {"index": built.table}, draws)


def run_task(spec: FciSpec, inputs: Inputs, index: int, report: Report) -> Estimate:
    panel, began = prepare_panel(spec, inputs), time.perf_counter()
    fit = _fit_factor(spec, inputs, panel, report)
    seconds = time.perf_counter() - began

    notes: list[str] = []
    built = tables.build_index(inputs, panel, fit, notes)
    loadings = tables.loading_table(inputs, panel, fit, built)
    if idle := [inputs.variables[key].name for key in loadings.query("loading == 0")["series"]]:
        notes.append(f"Given no weight, as stress in them would ease the index: {'; '.join(idle)}.")
    by_week, rng = built.table.set_index("date"), np.random.default_rng(spec.seed)
    fitted_to = last_covered(by_week["information"]) if spec.states_skip_blind else None
    states = state_tables(by_week["value"], spec.state_lags, spec.state_starts, rng, fitted_to)
    parameters = pd.concat([tables.factor_parameters(inputs, fit, loadings), states.parameters])
    found = {
        "index": built.table,
        "nowcast": nowcast_table(built.table),
        "regime": states.regime,
        "states": states.states,
        "loadings": loadings,
        **tables.contribution_tables(built, loadings),
        "readings": tables.reading_table(inputs, panel, loadings),
        "parameters": parameters.reindex(columns=_PARAMETER_COLUMNS),
        "objective": pd.DataFrame({"iteration": range(len(fit.objective)), "value": fit.objective}),
    }
    faults = [
        *([] if fit.converged else [f"EM was still rising after {spec.iterations:,} iterations"]),
        *([] if states.converged else ["the search for the state model's maximum stalled"]),
    ]
    if states.states["shock_sd"].iloc[1:].min() < _DISTINCT * states.states["shock_sd"].iloc[0]:
        notes.append("Another state is nearly as steady as calm, so their names mean little.")
    report(1.0)
    return Estimate(
        posterior=_posterior(spec, inputs, fit, built, loadings),
        tables=found,
        summary=summarise(found) | {"state_log_likelihood": states.log_likelihood},
        diagnostics={"converged": not faults, "max_rhat": None, "min_ess": None, "faults": faults},
        kernel_seconds=seconds,
        iterations=len(fit.objective) - 1,
        notes=notes,
        derived_variables={
            tables.INDEX: Variable("Financial conditions index", "standard deviations")
        },
    )


def combine(spec: FciSpec, inputs: Inputs, results: Sequence[Estimate]) -> Estimate:
    return results[0]


def recompute(table: str, posterior: xr.DataTree, options: Mapping[str, Any]) -> pd.DataFrame:
    raise takes_no_options(table)
