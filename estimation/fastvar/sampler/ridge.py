"""A Metropolis move along the curve on which the other steps are slowest.

The factor can lean on one close-fitting indicator or on another, and a higher threshold can go with
a more violent stress regime. Many parameters change with such a choice, but each is pinned while
the others stand still. This move shifts them together and carries the factor along, by holding its
standardised distance from the mean of its Gaussian approximation. The opposite shift undoes the
move, as a Metropolis proposal requires. The driver is the parameter that indexes the curve.
"""

import math

from estimation.arrays import Floats
from estimation.fastvar.sampler.density import log_remainder
from estimation.fastvar.sampler.level_moves import move_threshold
from estimation.fastvar.sampler.likelihood import threshold_at
from estimation.fastvar.sampler.state import LOGIT_THRESHOLD, Sampler, Scratch, State, Tuning
from estimation.fastvar.sampler.trajectory import approximate_factor
from estimation.kernels.elementary import sum_of_logs
from estimation.kernels.jit import inlined, kernel
from estimation.kernels.linalg import (
    add_scaled,
    banded_multiply_transposed,
    banded_solve_lower,
    banded_solve_lower_transposed,
    copy_into,
)


@kernel
def _add_whitened_mean(state: State, tuning: Tuning, scratch: Scratch, sign: float) -> float:
    """Add ±L'μ to the factor, for the approximation N(μ, (LL')⁻¹). Return -log |L|."""
    row = scratch.series[0]
    copy_into(row, scratch.measurement_shift)
    add_scaled(row, tuning.factor_shift, 1.0)
    banded_solve_lower(scratch.mass_root, row)
    add_scaled(state.factor, row, sign)
    for t in range(row.size):
        row[t] = scratch.mass_root[t, 0]
    return sum_of_logs(row)


@inlined
def whiten_factor(state: State, tuning: Tuning, scratch: Scratch) -> float:
    """Replace f by L'(f - μ), given `approximate_factor`. Return -log |L|."""
    banded_multiply_transposed(scratch.mass_root, state.factor)
    return _add_whitened_mean(state, tuning, scratch, -1.0)


@kernel
def _progress(level: float, knots: Floats, segment: int) -> float:
    """Return the share of a segment that the driver has covered. The outer two have no end."""
    share = (level - knots[segment]) / (knots[segment + 1] - knots[segment])
    if segment > 0:
        share = max(share, 0.0)
    return min(share, 1.0) if segment < knots.size - 2 else share


@inlined
def _slide(sampler: Sampler, distance: float) -> float:
    """Move the driver by `distance`, and all else as the ridge does. Return the log Jacobian."""
    data, priors, state, tuning, _, scratch = sampler
    parameters, knots, step = state.regime_parameters, tuning.ridge_knots, scratch.step
    logit = parameters[LOGIT_THRESHOLD]
    level = threshold_at(logit, priors) if data.autocorrelated else state.noise_sd[data.anchor]
    for i in range(step.size):
        step[i] = 0.0
    for segment in range(knots.size - 1):
        share = _progress(level + distance, knots, segment) - _progress(level, knots, segment)
        add_scaled(step, tuning.ridge[segment], share)

    indicators = state.loadings.size
    loadings_start = step.size - 2 * indicators
    for i in range(indicators):
        if state.loadings[i] == 0.0 or i == data.anchor:
            step[loadings_start + i] = 0.0
    add_scaled(state.vector, step, 1.0)
    for i in range(indicators):
        if state.noise_sd[i] <= 0.0:
            return -math.inf
    # The ridge is given in the threshold itself, not in its logit.
    parameters[LOGIT_THRESHOLD] = logit
    return move_threshold(priors, state, 1.0, step[state.factor.size + LOGIT_THRESHOLD])


@inlined
def follow_ridge(sampler: Sampler, distance: float) -> tuple[float, float]:
    """Move `state`, given `approximate_factor`. Return `log_remainder` and the log Jacobian."""
    _, _, state, tuning, _, scratch = sampler
    log_spread_before = whiten_factor(state, tuning, scratch)
    log_jacobian = _slide(sampler, distance)
    if log_jacobian == -math.inf:
        return 0.0, log_jacobian
    remainder = log_remainder(sampler)
    if not approximate_factor(tuning, scratch):
        return 0.0, math.nan
    log_spread_after = _add_whitened_mean(state, tuning, scratch, 1.0)
    banded_solve_lower_transposed(scratch.mass_root, state.factor)
    return remainder, log_jacobian + log_spread_after - log_spread_before
