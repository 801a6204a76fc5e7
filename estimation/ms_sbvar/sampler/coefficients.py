"""Exact draws of each equation's coefficients, given the regimes and the shocks' precisions."""

import math

from numpy.random import Generator

from estimation.arrays import Floats
from estimation.kernels.jit import inlined, kernel
from estimation.kernels.linalg import add_scaled, copy_into
from estimation.kernels.tally import count_attempt
from estimation.ms_sbvar.sampler.state import COEFFICIENTS, Data, Parameters, Priors, Work


@kernel
def update_cross_products(data: Data, work: Work, afresh: bool) -> None:
    """Keep Σ z z' by state, moving the dates that changed. Summing afresh clears rounding."""
    if afresh:
        work.cross[:] = 0.0
        work.counts[:] = 0.0
    for t in range(work.path.size):
        kind, old, new = data.set_aside[t], work.counted[t], work.path[t]
        if afresh:
            add_scaled(work.cross[kind, new], data.products[t], 1.0)
        elif old != new:
            leaves, joins, product = work.cross[kind, old], work.cross[kind, new], data.products[t]
            for i in range(product.size):
                leaves[i] -= product[i]
                joins[i] += product[i]
            work.counts[kind, old] -= 1.0
        else:
            continue
        work.counts[kind, new] += 1.0
        work.counted[t] = new


@inlined
def packed_row(matrix: Floats, i: int) -> Floats:
    return matrix[i * (i + 1) >> 1 :]


@kernel
def packed_cholesky(matrix: Floats, size: int) -> bool:
    """Replace a packed matrix by L, with its diagonal inverted. Return whether L exists.

    It works by columns and four rows at a time, so that the processor has independent sums.
    """
    for j in range(size):
        pivot = packed_row(matrix, j)
        remainder = pivot[j]
        for k in range(j):
            remainder -= pivot[k] * pivot[k]
        if not remainder > 0.0:
            return False
        pivot[j] = scale = 1.0 / math.sqrt(remainder)
        for i in range(j + 1, size, 4):  # rows past the end repeat the last
            a, b = packed_row(matrix, i), packed_row(matrix, min(i + 1, size - 1))
            c, d = (
                packed_row(matrix, min(i + 2, size - 1)),
                packed_row(matrix, min(i + 3, size - 1)),
            )
            w, x, y, z = a[j], b[j], c[j], d[j]
            for k in range(j):
                w -= a[k] * pivot[k]
                x -= b[k] * pivot[k]
                y -= c[k] * pivot[k]
                z -= d[k] * pivot[k]
            a[j], b[j], c[j], d[j] = w * scale, x * scale, y * scale, z * scale
    return True


@inlined
def solve_transposed(root: Floats, values: Floats) -> None:
    """Replace w by the θ for which L'θ = w."""
    for i in range(values.size - 1, -1, -1):
        row = packed_row(root, i)
        solved = values[i] * row[i]
        values[i] = solved
        for k in range(i):
            values[k] -= row[k] * solved


@kernel
def draw_block(root: Floats, dates: float, block: Floats, rng: Generator) -> None:
    """Draw θ. With the precision LL', L'θ is standard normal but for its last element.

    The likelihood has that element to the power of the dates, so its square is χ²(dates + 1).
    """
    last = block.size - 1
    for i in range(last):
        block[i] = rng.standard_normal()
    block[last] = math.sqrt(2.0 * rng.standard_gamma((dates + 1.0) / 2.0))
    solve_transposed(root, block)


@kernel
def add_data_precision(
    data: Data, precisions: Floats, work: Work, equation: int, block: int, packed: Floats
) -> float:
    """Add the data's part of a block's precision to `packed`, and return its number of dates."""
    size = len(data.columns) - len(data.used) + equation + 1
    total, dates = packed[: size * (size + 1) // 2], 0.0
    for kind in range(2 if data.keeps_all_dates[equation] else 1):
        for state in range(work.counts.shape[1]):
            regime, variances = divmod(state, len(precisions))
            if data.block[regime, equation] == block and work.counts[kind, state] > 0.0:
                add_scaled(total, work.cross[kind, state], precisions[variances, equation])
                dates += work.counts[kind, state]
    return dates


@kernel
def regime_order(data: Data, coefficients: Floats) -> int:
    """Return 1 if shocks shrink from each coefficient regime on, -1 if they grow, else 0."""
    regimes, n = data.block.shape
    rises, before = 0, 0.0
    for regime in range(regimes):
        diagonal = 1.0
        for j in range(n):
            if data.ranks_regimes[j]:
                diagonal *= coefficients[data.block[regime, j], len(data.columns) - n + j]
        rises += regime > 0 and diagonal > before
        before = diagonal
    if rises == regimes - 1:
        return 1
    return -1 if rises == 0 else 0


@kernel
def _reverse_regimes(data: Data, parameters: Parameters) -> None:
    """Reverse the coefficient regimes' order. The path need not follow, as it is drawn next."""
    stay, blocks = parameters.coefficient_stay, parameters.coefficients
    for low in range(stay.size // 2):
        high = stay.size - 1 - low
        stay[low], stay[high] = stay[high], stay[low]
        for j in range(data.block.shape[1]):
            first, second = blocks[data.block[low, j]], blocks[data.block[high, j]]
            for i in range(first.size):
                first[i], second[i] = second[i], first[i]


@inlined
def draw_coefficients(
    data: Data, priors: Priors, parameters: Parameters, work: Work, rng: Generator
) -> None:
    """Draw all blocks. Regimes in reverse order are relabelled; other orders are rejected."""
    regimes, n = data.block.shape
    copy_into(work.previous, parameters.values)
    sound = True
    for j in range(n):
        size = len(data.columns) - n + j + 1
        for regime in range(regimes if data.block[-1, j] != j else 1):
            block = data.block[regime, j]
            copy_into(work.root[: size * (size + 1) // 2], priors.precision)
            dates = add_data_precision(data, parameters.precisions, work, j, block, work.root)
            sound &= packed_cholesky(work.root, size)
            draw_block(work.root, dates, parameters.coefficients[block, :size], rng)
    order = regime_order(data, parameters.coefficients) if sound else 0
    if order == 0:
        copy_into(parameters.values, work.previous)
    elif order < 0:
        _reverse_regimes(data, parameters)
    count_attempt(work.tally[COEFFICIENTS], order != 0, not sound)
