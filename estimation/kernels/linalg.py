"""Small dense and banded linear algebra, in place. LAPACK's call overhead dominates at this size.

A symmetric banded matrix M is held as `band[t, d] = M[t, t - d]`, and so is its Cholesky factor.
"""

import math

from estimation.arrays import Floats
from estimation.kernels.jit import inlined, kernel


@kernel
def dot(left: Floats, right: Floats) -> float:
    total = 0.0
    for i in range(left.size):
        total += left[i] * right[i]
    return total


@kernel
def dot_rows(matrix: Floats, vector: Floats, products: Floats) -> None:
    """Set `products` to Mv, four rows at a time for speed. Rows past the end repeat the last."""
    last = len(matrix) - 1
    for i in range(0, last + 1, 4):
        j, k, m = min(i + 1, last), min(i + 2, last), min(i + 3, last)
        w = x = y = z = 0.0
        for t in range(vector.size):
            w += matrix[i, t] * vector[t]
            x += matrix[j, t] * vector[t]
            y += matrix[k, t] * vector[t]
            z += matrix[m, t] * vector[t]
        products[i], products[j], products[k], products[m] = w, x, y, z


@kernel
def copy_into(target: Floats, source: Floats) -> None:
    """Do `target[:] = source`, which as written takes numba seconds longer to compile."""
    for i in range(target.size):
        target[i] = source[i]


@kernel
def add_scaled(target: Floats, source: Floats, scale: float) -> None:
    for i in range(target.size):
        target[i] += scale * source[i]


@kernel
def cholesky(matrix: Floats) -> bool:
    """Replace the lower triangle by L, where LL' is the matrix. Return whether L exists."""
    for i in range(matrix.shape[0]):
        for j in range(i + 1):
            remainder = matrix[i, j]
            for k in range(j):
                remainder -= matrix[i, k] * matrix[j, k]
            if j < i:
                matrix[i, j] = remainder / matrix[j, j]
            elif remainder > 0.0:
                matrix[i, i] = math.sqrt(remainder)
            else:
                return False
    return True


@kernel
def solve_lower(root: Floats, vector: Floats) -> None:
    """Replace v by L⁻¹v."""
    for i in range(vector.size):
        remainder = vector[i]
        for k in range(i):
            remainder -= root[i, k] * vector[k]
        vector[i] = remainder / root[i, i]


@kernel
def solve_lower_transposed(root: Floats, vector: Floats) -> None:
    """Replace v by L'⁻¹v."""
    for i in range(vector.size - 1, -1, -1):
        solved = vector[i] / root[i, i]
        vector[i] = solved
        for k in range(i):
            vector[k] -= root[i, k] * solved


@inlined
def _factor_row(band: Floats, t: int, reach: int) -> bool:
    for d in range(reach, 0, -1):
        remainder = band[t, d]
        for k in range(reach, d, -1):
            remainder -= band[t, k] * band[t - d, k - d]
        band[t, d] = remainder * band[t - d, 0]
    remainder = band[t, 0]
    for k in range(reach, 0, -1):
        remainder -= band[t, k] * band[t, k]
    band[t, 0] = 1.0 / math.sqrt(remainder)
    return bool(remainder > 0.0)


@kernel
def banded_cholesky(band: Floats) -> bool:
    """Replace a banded matrix by L, with 1 / L[t, t] in column 0 so that solves need not divide."""
    sound = True
    for t in range(band.shape[0]):
        reach = min(t, band.shape[1] - 1)
        if reach == 7:  # the compiler unrolls the loops for four factors with one lag
            sound &= _factor_row(band, t, 7)
        elif reach == 2:  # it does the same for one factor with two lags
            sound &= _factor_row(band, t, 2)
        else:
            sound &= _factor_row(band, t, reach)
    return sound


@inlined
def _substitute_forwards(root: Floats, vector: Floats, t: int, reach: int) -> None:
    remainder = vector[t]
    for d in range(reach, 0, -1):
        remainder -= root[t, d] * vector[t - d]
    vector[t] = remainder * root[t, 0]


@kernel
def banded_solve_lower(root: Floats, vector: Floats) -> None:
    """Replace v by L⁻¹v, with L from `banded_cholesky`."""
    width = root.shape[1] - 1
    if width == 2:  # this usual case keeps the last two results in registers
        last = before = 0.0
        for t in range(vector.size):
            last, before = (vector[t] - root[t, 2] * before - root[t, 1] * last) * root[t, 0], last
            vector[t] = last
        return
    for t in range(vector.size):
        if min(t, width) == 7:
            _substitute_forwards(root, vector, t, 7)
        else:
            _substitute_forwards(root, vector, t, min(t, width))


@inlined
def _substitute_backwards(root: Floats, vector: Floats, t: int, reach: int) -> None:
    remainder = vector[t]
    for d in range(reach, 0, -1):
        remainder -= root[t + d, d] * vector[t + d]
    vector[t] = remainder * root[t, 0]


@kernel
def banded_solve_lower_transposed(root: Floats, vector: Floats) -> None:
    """Replace v by L'⁻¹v, with L from `banded_cholesky`."""
    width, last = root.shape[1] - 1, vector.size - 1
    if width == 2:
        near = far = 0.0  # what the solved values take from this one and from the next
        for t in range(last, -1, -1):
            vector[t] = solved = (vector[t] - near) * root[t, 0]
            near, far = far + root[t, 1] * solved, root[t, 2] * solved
        return
    for t in range(last, -1, -1):
        if min(last - t, width) == 7:
            _substitute_backwards(root, vector, t, 7)
        else:
            _substitute_backwards(root, vector, t, min(last - t, width))


@kernel
def banded_multiply_transposed(root: Floats, vector: Floats) -> None:
    """Replace v by L'v, with L from `banded_cholesky`."""
    width = root.shape[1] - 1
    last = vector.size - 1
    for t in range(vector.size):
        total = vector[t] / root[t, 0]
        for d in range(1, min(last - t, width) + 1):
            total += root[t + d, d] * vector[t + d]
        vector[t] = total
