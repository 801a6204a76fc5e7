"""The estimator: the shock from a linear VAR, and then least squares on it and its functions."""

import math
from typing import Annotated, NamedTuple

from estimation.arrays import Floats, Integers, allocate
from estimation.kernels.jit import inlined, kernel
from estimation.kernels.linalg import (
    add_scaled,
    cholesky,
    copy_into,
    dot,
    dot_rows,
    solve_lower,
    solve_lower_transposed,
)
from estimation.varx.problem import ABSOLUTE, SQUARE, Layout, Sample

_COLLINEAR = 1e-11  # the least share of a regressor that the others must leave unexplained


class Fit(NamedTuple):
    """The estimates, and then working space. The design has K rows, of which k are the base."""

    design: Annotated[Floats, "K", "T"]
    base: Annotated[Floats, "n", "k"]  # the coefficients on the constant and the lags
    extra: Annotated[Floats, "n", "extras"]  # those on the shock and the terms
    weighted: Annotated[Floats, "T"]
    gram: Annotated[Floats, "K", "K"]
    root: Annotated[Floats, "K", "K"]
    small: Annotated[Floats, "K-k", "K-k"]
    vector: Annotated[Floats, "K"]
    chosen: Annotated[Integers, "K-k"]


def new_fit(layout: Layout, dates: int) -> Fit:
    n, extras = layout.enters.shape
    base = 1 + n * layout.lags
    sizes = {"n": n, "k": base, "extras": extras, "K": base + n + extras, "K-k": n + extras}
    return allocate(Fit, sizes | {"T": dates})


@kernel
def term_value(term: int, shock: float, state: float) -> float:
    """Return the nonlinear term g(u) for a shock u: its square, its size, or u times the state."""
    if term == SQUARE:
        return shock * shock
    return abs(shock) if term == ABSOLUTE else state * shock


@kernel
def _sum_products(sample: Sample, fit: Fit, first: int, stop: int) -> None:
    """Sum the products of design rows `first` to `stop` with earlier rows, over months used."""
    for a in range(first, stop):
        for t in range(sample.used.size):
            fit.weighted[t] = fit.design[a, t] * sample.used[t]
        dot_rows(fit.design[: a + 1], fit.weighted, fit.gram[a])


@kernel
def _factorise(root: Floats, squares: Floats) -> bool:
    """Take Cholesky's factor in place. Return False if a row nearly follows from earlier ones."""
    sound = cholesky(root)
    for i in range(len(root)):
        sound &= root[i, i] ** 2 > _COLLINEAR * squares[i]
    return sound


@kernel
def estimate_shock(layout: Layout, sample: Sample, fit: Fit) -> bool:
    """Step 1 takes the shocked variable's standardised residual on the base and slow variables."""
    n, base = fit.base.shape
    fit.design[0, :] = 1.0
    for lag in range(layout.lags + 1):
        for j in range(n):
            row = fit.design[1 + (lag - 1) * n + j if lag else base + j]
            for t in range(row.size):
                row[t] = sample.series[layout.lags + t - lag, j]
    _sum_products(sample, fit, 0, base + n)
    size = base + layout.shocked + 1
    for a in range(size):
        copy_into(fit.root[a, : a + 1], fit.gram[a])
        fit.vector[a] = fit.gram[a, a]
    if not _factorise(fit.root[:size], fit.vector):
        return False
    weights, shock = fit.vector[:size], fit.design[base + n]
    weights[:] = 0.0
    weights[-1] = layout.direction * math.sqrt(fit.gram[0, 0])
    solve_lower_transposed(fit.root, weights)
    shock[:] = 0.0
    for a in range(size):
        add_scaled(shock, fit.design[a], weights[a])
    return True


@kernel
def fill_terms(layout: Layout, sample: Sample, design: Floats) -> None:
    """Fill the design's last rows from the shock. Lags before the sample take the term's mean."""
    span = layout.nonlinear_lags + 1
    first = len(design) - layout.terms.size * span
    for i in range(layout.terms.size):
        values = design[first + i * span]
        for t in range(values.size):
            values[t] = term_value(layout.terms[i], design[first - 1, t], sample.state[t])
        mean = dot(values, sample.used) / dot(sample.used, sample.used)
        for lag in range(1, span):
            for t in range(values.size):
                design[first + i * span + lag, t] = values[t - lag] if t >= lag else mean


@kernel
def _regress(layout: Layout, fit: Fit, j: int) -> bool:
    """Estimate equation j. The rows L⁻¹X'z of `fit.root` partial the base X out of each row z."""
    n, base = fit.base.shape
    count, rows, root = 0, fit.chosen, fit.root[:, :base]
    for k in range(fit.extra.shape[1]):
        rows[count] = base + n + k
        count += layout.enters[j, k]
    for a in range(count):
        fit.vector[a] = fit.gram[rows[a], rows[a]]
        for b in range(a + 1):
            fit.small[a, b] = fit.gram[rows[a], rows[b]] - dot(root[rows[a]], root[rows[b]])
    if not _factorise(fit.small[:count], fit.vector):
        return False
    found = fit.vector[:count]
    for a in range(count):
        found[a] = fit.gram[rows[a], base + j] - dot(root[rows[a]], root[base + j])
    solve_lower(fit.small, found)
    solve_lower_transposed(fit.small, found)
    fit.extra[j, :] = 0.0
    copy_into(fit.base[j], root[base + j])
    for a in range(count):
        fit.extra[j, rows[a] - base - n] = found[a]
        add_scaled(fit.base[j], root[rows[a]], -found[a])
    solve_lower_transposed(fit.root, fit.base[j])
    return True


@inlined
def estimate_responses(layout: Layout, sample: Sample, fit: Fit) -> bool:
    """Step 2 regresses each variable on the base, and the shock and terms that may enter."""
    n, base = fit.base.shape
    fill_terms(layout, sample, fit.design)
    _sum_products(sample, fit, base + n, len(fit.design))
    for a in range(base, len(fit.design)):
        copy_into(fit.root[a, :base], fit.gram[a])
        solve_lower(fit.root, fit.root[a, :base])
    sound = True
    for j in range(n):
        sound &= _regress(layout, fit, j)
    return sound


@kernel
def two_steps(layout: Layout, sample: Sample, fit: Fit) -> bool:
    """Take both steps, and return False if the regressors are collinear."""
    return estimate_shock(layout, sample, fit) and estimate_responses(layout, sample, fit)


@kernel
def trace_responses(layout: Layout, fit: Fit, responses: Floats) -> None:
    """Fill (1 + m, horizon, n) with the responses to a unit of the shock, and of each term."""
    n, span = len(fit.base), layout.nonlinear_lags + 1
    for part in range(len(responses)):
        path = responses[part]
        for h in range(len(path)):
            for i in range(n):
                total = fit.extra[i, 0] if part == 0 and h == 0 else 0.0
                if part > 0 and h < span:
                    total = fit.extra[i, 1 + (part - 1) * span + h]
                for lag in range(min(h, layout.lags)):
                    for j in range(n):
                        total += fit.base[i, 1 + lag * n + j] * path[h - 1 - lag, j]
                path[h, i] = total
