"""The Gibbs sampler's pass through all unknowns, and runs of such passes."""

from typing import NamedTuple

from numpy.random import Generator

from estimation.arrays import Floats, SmallIntegers
from estimation.kernels.jit import kernel
from estimation.kernels.linalg import copy_into
from estimation.ms_sbvar.sampler.coefficients import draw_coefficients, update_cross_products
from estimation.ms_sbvar.sampler.exchange import exchange_regimes
from estimation.ms_sbvar.sampler.likelihood import log_likelihood, square_residuals
from estimation.ms_sbvar.sampler.proportional import draw_proportional
from estimation.ms_sbvar.sampler.regimes import draw_path, draw_precisions, draw_staying
from estimation.ms_sbvar.sampler.state import Data, Parameters, Priors, Work

_EXCHANGE_RATE = 0.3


class Sampler(NamedTuple):
    data: Data
    priors: Priors
    parameters: Parameters
    work: Work


class Record(NamedTuple):
    """The kernel writes draws into these arrays, along their first axis."""

    values: Floats
    paths: SmallIntegers
    log_likelihoods: Floats


@kernel
def run_sweeps(sampler: Sampler, thin: int, record: Record, rng: Generator) -> None:
    """Fill the record, with `thin` sweeps before each draw."""
    data, priors, parameters, work = sampler
    update_cross_products(data, work, True)
    square_residuals(data, parameters.coefficients, work.squares)
    for draw in range(len(record.values)):
        for _ in range(thin):
            draw_staying(priors, parameters, work, rng)
            draw_precisions(data, parameters.precisions, work, rng)
            if priors.proportional.size:
                draw_proportional(data, priors, parameters, work, rng)
            else:
                draw_coefficients(data, priors, parameters, work, rng)
            if len(parameters.precisions) > 2 and rng.random() < _EXCHANGE_RATE:
                exchange_regimes(data, parameters, work, rng)
            record.log_likelihoods[draw] = log_likelihood(data, parameters, work)
            draw_path(work.filtered, work.transitions, work.path, rng)
            update_cross_products(data, work, False)
        copy_into(record.values[draw], parameters.values)
        for t in range(work.path.size):
            record.paths[draw, t] = work.path[t]
