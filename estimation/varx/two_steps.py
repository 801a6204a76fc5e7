"""The estimator: the shock from a linear VAR, and then least squares on it and its functions."""

import math
from typing import NamedTuple

import numpy as np

from estimation.arrays import Floats, Integers
from estimation.kernels.jit import inlined, kernel
from estimation.kernels.linalg import (
    add_scaled,
    cholesky,
    copy_into,
    dot,
    solve_lower,
    solve_lower_transposed,
)
from estimation.varx.problem import ABSOLUTE, SQUARE, Layout, Sample

_COLLINEAR = 1e-11  # of a regressor's sum of squares that the others leave unexplained


class Fit(NamedTuple):
    design: Floats  # (K, T)
    base: Floats  # (n, k) the coefficients on the constant and the lags
    extra: Floats  # (n, K - k - n) those on the shock and the terms
    weighted: Floats  # (T,)
    gram: Floats  # (K, K)
    root: Floats  # (K, K)
    small: Floats  # (K - k, K - k)
    vector: Floats  # (K,)
    chosen: Integers  # (K - k,)


def new_fit(layout: Layout, dates: int) -> Fit:
    n, extras = layout.enters.shape
    base = 1 + n * layout.lags
    size = base + n + extras
    return Fit(
        design=np.zeros((size, dates)),
        base=np.zeros((n, base)),
        extra=np.zeros((n, extras)),
        weighted=np.zeros(dates),
        gram=np.zeros((size, size)),
        root=np.zeros((size, size)),
        small=np.zeros((size - base, size - base)),
        vector=np.zeros(size),
        chosen=np.zeros(size - base, np.int64),
    )


@kernel
def term_value(term: int, shock: float, state: float) -> float:
    """g(u)."""
    return shock * shock if term == SQUARE else abs(shock) if term == ABSOLUTE else state * shock


@kernel
def _sum_products(sample: Sample, fit: Fit, first: int, stop: int) -> None:
    """Of the design's rows from `first` to `stop` with those before them, over the months used."""
    for a in range(first, stop):
        for t in range(sample.used.size):
            fit.weighted[t] = fit.design[a, t] * sample.used[t]
        for b in range((a + 1) % 4):
            fit.gram[a, b] = dot(fit.weighted, fit.design[b])
        for b in range((a + 1) % 4, a + 1, 4):  # four at a time, to load less often
            rows, w, x, y, z = fit.design[b:], 0.0, 0.0, 0.0, 0.0
            for t in range(sample.used.size):
                w += fit.weighted[t] * rows[0, t]
                x += fit.weighted[t] * rows[1, t]
                y += fit.weighted[t] * rows[2, t]
                z += fit.weighted[t] * rows[3, t]
            fit.gram[a, b], fit.gram[a, b + 1], fit.gram[a, b + 2], fit.gram[a, b + 3] = w, x, y, z


@kernel
def _factorise(root: Floats, squares: Floats) -> bool:
    """Cholesky's factor in place, unless a row all but follows from those before it."""
    sound = cholesky(root)
    for i in range(len(root)):
        sound &= root[i, i] ** 2 > _COLLINEAR * squares[i]
    return sound


@kernel
def estimate_shock(layout: Layout, sample: Sample, fit: Fit) -> bool:
    """Step 1: the shocked variable's residual on the base and the slow variables, at variance 1."""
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
    """Into the last rows, from the shock in the row before. Earlier terms are at their mean."""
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
    """Equation j, from `fit.root`'s rows L⁻¹ X'z, which take the base out of every other row z."""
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
    """Step 2: each equation on the base, and on the shock and the terms that may enter it."""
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
    """False if the regressors are collinear."""
    if not estimate_shock(layout, sample, fit):
        return False
    return estimate_responses(layout, sample, fit)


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
