"""One pass of the sampler through all unknowns, and a run of such passes."""

import math
from typing import NamedTuple

from numpy.random import Generator

from estimation.kernels.jit import kernel
from estimation.stfm.sampler.dynamics import draw_coefficients, draw_transition, fill_weights
from estimation.stfm.sampler.factors import draw_factors, factor_posterior
from estimation.stfm.sampler.loadings import draw_loadings
from estimation.stfm.sampler.rotation import rotate_factors
from estimation.stfm.sampler.state import (
    ACCEPTED,
    FACTORS,
    FAILED,
    TRIED,
    Data,
    Priors,
    State,
    Work,
)


class Sampler(NamedTuple):
    data: Data
    priors: Priors
    state: State
    work: Work


@kernel
def run_sweeps(sampler: Sampler, count: int, rng: Generator) -> float:
    """Returns their mean log likelihood, up to a constant."""
    data, priors, state, work = sampler
    total = 0.0
    fill_weights(data, state, work)
    for _ in range(count):
        likelihood = factor_posterior(data, priors, state, work)
        total += likelihood
        work.tally[FACTORS, TRIED] += 1
        work.tally[FACTORS, ACCEPTED if likelihood > -math.inf else FAILED] += 1
        if likelihood > -math.inf:
            draw_factors(state, work, rng)
        rotate_factors(data, priors, state, work, rng)
        draw_loadings(data, priors, state, work, rng)
        draw_coefficients(data, priors, state, work, rng)
        draw_transition(data, priors, state, work, rng)
    return total / max(count, 1)
