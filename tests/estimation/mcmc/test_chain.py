"""A chain that is saved and resumed must be the chain that never stopped."""

import numpy as np
import pytest
import xarray as xr

from data_sources.snapshot import bundled_series
from estimation.errors import InputError
from estimation.fastvar.sampler import problem as fastvar
from estimation.fastvar.sampler.chain import FastvarStepper
from estimation.mcmc.chain import run_chain
from estimation.mcmc.last_state import attach_states, last_states, restore_state, take_state
from estimation.ms_sbvar.sampler import problem as ms_sbvar
from estimation.ms_sbvar.sampler.chain import MsSbvarStepper
from estimation.stfm.sampler import problem as stfm
from estimation.stfm.sampler.chain import StfmStepper
from runs.models.registry import MODELS

SEVERAL_MODES = {
    "leading": "gdp,gdp_deflator,consumer_prices,funds_rate",
    "transition": "financial_conditions",
    "usual_start": "",
    "trim": 5,
}
SAMPLERS = {
    "fastvar": (FastvarStepper, fastvar.build_problem, {"warmup": 200, "thin": 3}),
    "ms-sbvar": (MsSbvarStepper, ms_sbvar.build_problem, {"warmup": 200, "thin": 30}),
    "stfm": (StfmStepper, stfm.build_problem, {"warmup": 3000, "thin": 13} | SEVERAL_MODES),
}


def chain_of(model, draws, resume=None, report=lambda _: None, **settings):
    stepper, build_problem, lengths = SAMPLERS[model]
    spec = MODELS[model].build_spec("monitor", lengths | {"draws": draws} | settings)
    resolved = MODELS[model].resolve(spec, bundled_series())
    if model == "fastvar":  # the values in a hole are drawn, and are not in the saved state
        resolved.inputs.frames["financial"].iloc[200:204, :3] = np.nan
    problem = build_problem(resolved.spec, resolved.inputs)
    return run_chain(stepper, problem, resolved.spec, 1, report, resume)


def through_a_file(states, folder):
    tree = xr.DataTree()
    attach_states(tree, states)
    tree.to_netcdf(folder / "states.nc", engine="h5netcdf")
    return last_states(xr.load_datatree(folder / "states.nc", engine="h5netcdf"))


@pytest.mark.parametrize("model", SAMPLERS)
def test_a_resumed_chain_is_the_same_chain(model, tmp_path):
    whole, first, shares = chain_of(model, 45), chain_of(model, 20), []
    (saved,) = through_a_file([first.last_state], tmp_path)
    second = chain_of(model, 25, saved, shares.append)

    # The MS-SBVAR sums its cross products afresh at each call of its kernel, so they round
    # differently where the calls are cut differently. The others repeat every bit.
    tolerance = 1e-8 if model == "ms-sbvar" else 0
    for name, expected in whole.draws.items():
        joined = np.concatenate([first.draws[name], second.draws[name]])
        np.testing.assert_allclose(joined, expected, tolerance, tolerance, err_msg=name)
    for name, expected in whole.last_state.items():
        np.testing.assert_allclose(second.last_state[name], expected, tolerance, tolerance)
    np.testing.assert_array_equal(second.last_state["generator"], whole.last_state["generator"])
    np.testing.assert_array_equal(first.tally + second.tally, whole.tally)
    assert first.sweeps + second.sweeps == whole.sweeps
    assert shares == sorted(shares) and shares[-1] == 1
    if model == "stfm":
        assert saved["mode_count"] > 1  # so that the jumps between modes are covered


@pytest.mark.parametrize(
    ("model", "other"),
    [
        ("fastvar", {"lags": 1}),
        ("fastvar", {"errors": "independent"}),
        ("ms-sbvar", {"end": "2019-12"}),
        ("ms-sbvar", {"variance_regimes": 3}),
        ("stfm", {"lags": 2}),
    ],
    ids=str,
)
def test_a_state_from_another_problem_is_refused(model, other):
    state = chain_of(model, 20, warmup=200).last_state
    with pytest.raises(InputError, match=r"another model or sample: '\w+' is .* there and .* here"):
        chain_of(model, 20, state, **other)


def test_the_generator_keeps_a_half_used_word(tmp_path):
    rng, other = np.random.default_rng(0), np.random.default_rng(1)
    rng.integers(10)  # uses 32 of 64 bits, and holds the rest for the next call
    restore_state(*through_a_file([take_state({}, rng)], tmp_path), {}, other)
    assert other.bit_generator.state == rng.bit_generator.state


def test_a_stored_run_holds_the_state_at_each_chains_last_draw(quick_run):
    tree = quick_run.posterior()
    factors = [state["factor"] for state in last_states(tree)]
    np.testing.assert_array_equal(factors, tree["posterior"]["factor"][:, -1])
    assert last_states(tree.drop_nodes("last_state")) == []
