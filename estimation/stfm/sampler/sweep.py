"""One pass of the sampler through all unknowns, and a run of such passes."""

import math

from numpy.random import Generator

from estimation.kernels.jit import kernel
from estimation.kernels.tally import count_attempt
from estimation.stfm.sampler.dynamics import draw_coefficients, draw_transition, fill_weights
from estimation.stfm.sampler.factors import draw_factors, factor_posterior
from estimation.stfm.sampler.loadings import draw_loadings
from estimation.stfm.sampler.rotation import rotate_factors
from estimation.stfm.sampler.state import FACTORS, Sampler


@kernel
def run_sweeps(sampler: Sampler, count: int, rng: Generator) -> float:
    """Make `count` sweeps, and return their mean log likelihood up to a constant."""
    data, priors, state, work = sampler
    total = 0.0
    fill_weights(data, state, work)
    for _ in range(count):
        likelihood = factor_posterior(data, priors, state, work)
        total += likelihood
        sound = likelihood > -math.inf
        count_attempt(work.tally[FACTORS], sound, not sound)
        if sound:
            draw_factors(state, work, rng)
        rotate_factors(data, priors, state, work, rng)
        draw_loadings(data, priors, state, work, rng)
        draw_coefficients(data, priors, state, work, rng)
        draw_transition(data, priors, state, work, rng)
    return total / max(count, 1)
