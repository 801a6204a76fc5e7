"""Series that follow from others. Changes are compared, as any two trends look alike."""

from collections.abc import Iterator

import numpy as np

from estimation.arrays import Floats

# Each is the most that the others may leave unexplained, in standard deviations.
EXACT, _NEAR = 1e-6, 0.1
_SPARE_ROWS = 12


def combinations(values: Floats) -> Iterator[tuple[int, list[int], float]]:
    """Give each column that follows from earlier ones, those columns, and what they leave."""
    changes = np.diff(values, axis=0)
    changes = changes[np.isfinite(changes).all(axis=1)]
    if len(changes) < values.shape[1] + _SPARE_ROWS:
        return
    varying = np.flatnonzero(changes.std(axis=0) > 1e-9 * np.abs(changes).max(axis=0))
    changes = (changes - changes.mean(axis=0))[:, varying]
    changes /= np.linalg.norm(changes, axis=0)
    for i in range(1, len(varying)):
        weights = np.linalg.lstsq(changes[:, :i], changes[:, i])[0]
        if (left := float(np.linalg.norm(changes[:, i] - changes[:, :i] @ weights))) < _NEAR:
            others = varying[:i][np.abs(weights) >= min(max(1e-4, left), np.abs(weights).max())]
            yield int(varying[i]), others.tolist(), left


def copies(values: Floats) -> Iterator[tuple[int, int]]:
    """Give each column that nearly repeats an earlier one where both have values, and that one."""
    changes = np.diff(values, axis=0)
    known = np.isfinite(changes).astype(float)
    changes = np.nan_to_num(changes)
    counts, sums = known.T @ known, changes.T @ known
    with np.errstate(all="ignore"):
        spread = np.sqrt((changes**2).T @ known - sums**2 / counts)
        correlation = (changes.T @ changes - sums * sums.T / counts) / spread / spread.T
        alike = np.abs(1 - correlation**2) < _NEAR**2
    alike = np.tril(alike & (counts >= 2 * _SPARE_ROWS), -1)
    return ((int(i), int(alike[i].argmax())) for i in np.flatnonzero(alike.any(axis=1)))
