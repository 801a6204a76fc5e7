"""A Metropolis move between modes: two neighbouring variance regimes trade which shocks are large.

Regimes are ordered by their product of precisions. Two whose products are close can hold the same
episodes either way round, and Gibbs steps cross between those modes very rarely.
"""

import math

from numpy.random import Generator

from estimation.kernels.jit import inlined, kernel
from estimation.kernels.linalg import copy_into
from estimation.kernels.tally import count_attempt
from estimation.ms_sbvar.sampler.likelihood import log_likelihood
from estimation.ms_sbvar.sampler.state import EXCHANGE, Data, Parameters, Work


@kernel
def trade_shapes(parameters: Parameters, regime: int) -> float:
    """Swap a regime's relative shock sizes with the next one's. Return the log prior ratio.

    Each keeps its product of precisions. In logs this is a reflection, so it has no Jacobian.
    """
    first, second = parameters.precisions[regime], parameters.precisions[regime + 1]
    gap, change = 1.0, 0.0
    for j in range(first.size):
        gap *= second[j] / first[j]
    gap **= 1.0 / first.size
    for j in range(first.size):
        change += first[j] + second[j]
        first[j], second[j] = second[j] / gap, first[j] * gap
        change -= first[j] + second[j]
    stay = parameters.variance_stay
    stay[regime], stay[regime + 1] = stay[regime + 1], stay[regime]
    return change


@inlined
def exchange_regimes(data: Data, parameters: Parameters, work: Work, rng: Generator) -> None:
    """Try the exchange on the likelihood with the path summed out. Draw the path next."""
    free = len(parameters.precisions) - 1
    copy_into(work.previous, parameters.values)
    log_ratio = -log_likelihood(data, parameters, work)
    log_ratio += trade_shapes(parameters, 1 + int(rng.random() * (free - 1)))
    log_ratio += log_likelihood(data, parameters, work)
    accepted = math.log(rng.random()) < log_ratio
    if not accepted:
        copy_into(parameters.values, work.previous)
    count_attempt(work.tally[EXCHANGE], accepted)
