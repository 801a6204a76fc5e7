"""Draws of the two chains: their paths, their chances of staying and the shocks' precisions."""

from numpy.random import Generator

from estimation.arrays import Floats, Integers
from estimation.kernels.jit import inlined, kernel
from estimation.kernels.tally import count_attempt
from estimation.ms_sbvar.sampler.state import PRECISIONS, Data, Parameters, Priors, Work


@inlined
def _backward(
    filtered: Floats, transitions: Floats, path: Integers, rng: Generator, states: int
) -> None:
    last, after = path.size - 1, 0
    for t in range(last, -1, -1):
        total, uniform = 0.0, rng.random()
        for i in range(states):
            total += filtered[t, i] * (transitions[i, after] if t < last else 1.0)
        below, chosen = 0.0, 0
        for i in range(states - 1):
            below += filtered[t, i] * (transitions[i, after] if t < last else 1.0)
            chosen += uniform * total > below
        path[t] = after = chosen


@kernel
def draw_path(filtered: Floats, transitions: Floats, path: Integers, rng: Generator) -> None:
    """Draw the states backwards from the last date, each given the one after it."""
    if len(transitions) == 4:  # the usual number, for which the compiler unrolls the loops
        _backward(filtered, transitions, path, rng, 4)
    else:
        _backward(filtered, transitions, path, rng, len(transitions))


@kernel
def draw_staying(priors: Priors, parameters: Parameters, work: Work, rng: Generator) -> None:
    """Draw each chance of staying from Beta(prior + months stayed, 1 + months left)."""
    moves, variance_regimes = work.transitions, parameters.variance_stay.size
    moves[:] = 0.0  # the likelihood fills it again
    for t in range(1, work.path.size):
        moves[work.path[t - 1], work.path[t]] += 1.0
    for chain in range(2):
        stay = parameters.variance_stay if chain else parameters.coefficient_stay
        for regime in range(stay.size if stay.size > 1 else 0):
            stayed, left = priors.staying, 1.0
            for i in range(len(moves)):
                if (i % variance_regimes if chain else i // variance_regimes) == regime:
                    for j in range(len(moves)):
                        if (j % variance_regimes if chain else j // variance_regimes) == regime:
                            stayed += moves[i, j]
                        else:
                            left += moves[i, j]
            kept = rng.standard_gamma(stayed)
            stay[regime] = kept / (kept + rng.standard_gamma(left))


@kernel
def in_order(precisions: Floats, regime: int) -> bool:
    """Say whether a regime's product of precisions lies between its neighbours'."""
    own = precisions[regime].prod()
    if regime + 1 < len(precisions) and own >= precisions[regime + 1].prod():
        return False
    return bool(own > precisions[regime - 1].prod())


@kernel
def draw_precisions(data: Data, precisions: Floats, work: Work, rng: Generator) -> None:
    """Draw each ξ² from Gamma(1 + dates / 2, 1 + Σ (θ'z)² / 2). Reject any out of order."""
    variance_regimes, n = precisions.shape
    for variances in range(1, variance_regimes):
        for j in range(n):
            dates, total = 0.0, 0.0
            for state in range(variances, work.initial.size, variance_regimes):
                dates += work.counts[0, state] + data.keeps_all_dates[j] * work.counts[1, state]
                squares = work.squares[data.block[state // variance_regimes, j]]
                for t in range(squares.size):
                    total += squares[t] * (work.path[t] == state)
            before = precisions[variances, j]
            precisions[variances, j] = rng.standard_gamma(1.0 + dates / 2) / (1.0 + total / 2)
            accepted = in_order(precisions, variances)
            if not accepted:
                precisions[variances, j] = before
            count_attempt(work.tally[PRECISIONS], accepted)
