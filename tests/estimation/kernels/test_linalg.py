import numpy as np
import pytest

from estimation.kernels import elementary, linalg


def applied(kernel, matrix, vector):
    vector = vector.copy()
    kernel(matrix, vector)
    return vector


@pytest.mark.parametrize("size", [1, 5, 40])
def test_dense_kernels_equal_lapack(size):
    rng = np.random.default_rng(size)
    matrix, vector = (
        np.cov(rng.standard_normal((size, 99))).reshape(size, size),
        rng.standard_normal(size),
    )
    root = np.linalg.cholesky(matrix)
    assert linalg.cholesky(matrix)
    np.testing.assert_allclose(np.tril(matrix), root, atol=1e-12)
    np.testing.assert_allclose(root @ applied(linalg.solve_lower, matrix, vector), vector)
    np.testing.assert_allclose(
        root.T @ applied(linalg.solve_lower_transposed, matrix, vector), vector
    )


@pytest.mark.parametrize(("size", "width"), [(30, 1), (30, 2), (1, 2), (30, 4), (30, 7), (3, 5)])
def test_banded_kernels_equal_dense_algebra(size, width):
    rng = np.random.default_rng(width)
    root = np.tril(np.triu(rng.uniform(0.2, 1, (size, size)), -width)) + np.eye(size)
    matrix, vector = root @ root.T, rng.standard_normal(size)
    band = np.array(
        [[matrix[t, t - d] if d <= t else 0.0 for d in range(width + 1)] for t in range(size)]
    )
    assert linalg.banded_cholesky(band)
    np.testing.assert_allclose(root @ applied(linalg.banded_solve_lower, band, vector), vector)
    np.testing.assert_allclose(
        root.T @ applied(linalg.banded_solve_lower_transposed, band, vector), vector
    )
    np.testing.assert_allclose(
        applied(linalg.banded_multiply_transposed, band, vector), root.T @ vector
    )


@pytest.mark.parametrize("corner", [2.0, np.nan])
def test_a_matrix_that_is_not_positive_definite_is_reported(corner):
    assert not linalg.cholesky(np.array([[1.0, corner], [corner, 1.0]]))
    assert not linalg.banded_cholesky(np.array([[1.0, 0.0], [1.0, corner]]))


def test_sum_of_logs_survives_tiny_values_and_flags_negative_ones():
    assert elementary.sum_of_logs(np.full(501, 1e-30)) == pytest.approx(501 * np.log(1e-30))
    assert np.isnan(elementary.sum_of_logs(np.array([1.0, -1.0, -1.0])))
    values = np.exp(np.random.default_rng(0).uniform(-600, 600, 2500))
    assert elementary.sum_of_logs(values) == pytest.approx(np.log(values).sum(), abs=1e-9)
    assert all(np.isnan(elementary.sum_of_logs(np.array([2.0, x]))) for x in (0, np.inf, np.nan))


def test_exp_equals_numpys_and_stays_finite():
    points = np.r_[np.linspace(-700, 700, 5001), np.linspace(-1, 1, 501)]
    np.testing.assert_allclose([elementary.exp(x) for x in points], np.exp(points), rtol=2e-13)
    assert 0 < elementary.exp(-np.inf) < 1e-300 and 1e300 < elementary.exp(np.inf) < np.inf
    assert np.isnan(elementary.exp(np.nan))


@pytest.mark.parametrize("rows", [1, 4, 6])
def test_dot_rows_is_a_matrix_times_a_vector(rows):
    matrix, products = np.random.default_rng(0).standard_normal((rows, 37)), np.empty(rows)
    linalg.dot_rows(matrix, matrix[0], products)
    np.testing.assert_allclose(products, matrix @ matrix[0])
