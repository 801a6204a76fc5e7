"""The arrays that the kernels work on.

With n variables, p lags and T dates, each date has a row z of d = 1 + n p + n numbers: minus the
constant and the lags, and then each variable's change. Equation j says that θ'z, over the first
d - n + j + 1 of them, is a shock with precision ξ². A block is one equation's θ in one regime.
A symmetric matrix is packed as its lower triangle by rows, so a leading block is a prefix.
A date's joint state is its coefficient regime times the number of variance regimes, plus its
variance regime. In both chains, regime 0 has the largest shocks.
"""

from typing import NamedTuple

import numpy as np

from estimation.arrays import Flags, Floats, Integers

TRIED, ACCEPTED, FAILED = range(3)
COEFFICIENTS, PRECISIONS, EXCHANGE = range(3)
STEP_NAMES = ("Coefficients", "Shock sizes", "Exchange of regimes")


class Data(NamedTuple):
    columns: Floats  # (d, T) the rows z, by column
    products: Floats  # (T, packed) each date's z z'
    set_aside: Integers  # (T,) 1 on the dates that only some equations use
    used: Floats  # (n, T) 1 where an equation counts
    keeps_all_dates: Flags  # (n,)
    block: Integers  # (coefficient regime, n) the block of each equation
    ranks_regimes: Flags  # (n,) the equations whose shocks order the coefficient regimes


class Priors(NamedTuple):
    precision: Floats  # (packed,) of θ, whose mean is zero
    staying: float  # the chance of staying in a regime is Beta(staying, 1)


class Parameters(NamedTuple):
    """Views of one vector, or of many with more axes in front."""

    values: Floats
    coefficients: Floats  # (block, d)
    precisions: Floats  # (variance regime, n) ξ², which is 1 in regime 0
    coefficient_stay: Floats  # (coefficient regime,)
    variance_stay: Floats  # (variance regime,)


class Work(NamedTuple):
    path: Integers  # (T,) joint states
    counted: Integers  # (T,) the path that `cross` sums over
    cross: Floats  # (set aside or not, state, packed) sums of z z'
    counts: Floats  # (set aside or not, state) dates
    squares: Floats  # (block, T) squared residuals, 0 where the equation does not count
    log_density: Floats  # (state, T)
    filtered: Floats  # (T, state)
    transitions: Floats  # (state, state) from, to
    initial: Floats  # (state,)
    root: Floats  # (packed,)
    previous: Floats  # like Parameters.values
    peaks: Floats  # (T,)
    tally: Floats  # (step, outcome)


def unpack(values: Floats, data: Data, variance_regimes: int) -> Parameters:
    (coefficient_regimes, n), d = data.block.shape, len(data.columns)
    shapes = (
        (data.block.max() + 1, d),
        (variance_regimes, n),
        (coefficient_regimes,),
        (variance_regimes,),
    )
    parts = np.split(values, np.cumsum([np.prod(shape) for shape in shapes[:-1]]), axis=-1)
    views = (
        part.reshape(*values.shape[:-1], *shape) for part, shape in zip(parts, shapes, strict=True)
    )
    return Parameters(values, *views)


def new_parameters(data: Data, variance_regimes: int) -> Parameters:
    (coefficient_regimes, n), d = data.block.shape, len(data.columns)
    size = (data.block.max() + 1) * d + variance_regimes * (n + 1) + coefficient_regimes
    parameters = unpack(np.ones(size), data, variance_regimes)
    parameters.coefficients[:] = 0.0
    return parameters


def new_work(data: Data, parameters: Parameters) -> Work:
    dates, packed = data.products.shape
    states = parameters.coefficient_stay.size * parameters.variance_stay.size
    return Work(
        path=np.zeros(dates, np.int64),
        counted=np.zeros(dates, np.int64),
        cross=np.zeros((2, states, packed)),
        counts=np.zeros((2, states)),
        squares=np.zeros((len(parameters.coefficients), dates)),
        log_density=np.zeros((states, dates)),
        filtered=np.zeros((dates, states)),
        transitions=np.zeros((states, states)),
        initial=np.full(states, 1 / states),
        root=np.zeros(packed),
        previous=np.zeros(parameters.values.size),
        peaks=np.zeros(dates),
        tally=np.zeros((len(STEP_NAMES), 3)),
    )
