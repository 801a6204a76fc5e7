"""The arrays that the kernels work on.

With n variables, p lags and T dates, each date has a row z of d = 1 + n p + n numbers: minus the
constant and the lags, and then each variable's change. Equation j says that θ'z, over the first
d - n + j + 1 of them, is a shock with precision ξ². A block is one equation's θ in one regime.
A symmetric matrix is packed as its lower triangle by rows, so a leading block is a prefix.
A date's joint state is its coefficient regime times the number of variance regimes, plus its
variance regime. In both chains, regime 0 has the largest shocks.
"""

from typing import Annotated, NamedTuple

import numpy as np

from estimation.arrays import Flags, Floats, Integers, allocate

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
    # The precisions of a restricted block's constant, δ and A₀. Empty if switching is free.
    proportional: Floats


class Parameters(NamedTuple):
    """The later fields are views of `values`, which may hold many draws on leading axes."""

    values: Floats
    coefficients: Floats  # (block, d)
    precisions: Floats  # (variance regime, n) ξ², which is 1 in regime 0
    coefficient_stay: Floats  # (coefficient regime,)
    variance_stay: Floats  # (variance regime,)


class Work(NamedTuple):
    """This is working space. In `cross` and `counts`, row 1 is for the dates set aside."""

    path: Annotated[Integers, "T"]  # each date's joint state
    counted: Annotated[Integers, "T"]  # the path that `cross` sums over
    cross: Annotated[Floats, 2, "state", "packed"]  # sums of z z'
    counts: Annotated[Floats, 2, "state"]  # numbers of dates
    squares: Annotated[Floats, "block", "T"]  # squared residuals, 0 where they do not count
    log_density: Annotated[Floats, "state", "T"]
    filtered: Annotated[Floats, "T", "state"]
    transitions: Annotated[Floats, "state", "state"]  # from the row's state to the column's
    initial: Annotated[Floats, "state"]
    root: Annotated[Floats, "packed"]
    spare: Annotated[Floats, "packed"]
    free: Annotated[Floats, "d"]
    previous: Annotated[Floats, "values"]  # Parameters.values before a proposal
    peaks: Annotated[Floats, "T"]
    tally: Annotated[Floats, "step", 3]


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
    sizes = {"T": dates, "state": states, "packed": packed, "step": len(STEP_NAMES)}
    sizes |= {"block": len(parameters.coefficients), "values": parameters.values.size}
    sizes["d"] = len(data.columns)
    return allocate(Work, sizes, initial=np.full(states, 1 / states))
