"""The first principal component of a panel with gaps."""

import numpy as np

from estimation.arrays import Floats


def first_component(panel: Floats) -> Floats:
    """Least squares over the observed cells of a standardised (series, date) panel.

    It has mean 0 and variance 1, an arbitrary sign, and NaN on dates whose series carry less
    than half of the squared loadings: from so few it would be another thing altogether.
    """
    seen, values = ~np.isnan(panel), np.nan_to_num(panel)
    covered = seen.any(axis=0)
    seen, values = seen[:, covered], values[:, covered]
    scores = np.linalg.svd(values, full_matrices=False)[2][0]
    for _ in range(500):
        loadings = values @ scores / np.maximum(seen @ scores**2, 1e-12)
        updated = loadings @ values / np.maximum(loadings**2 @ seen, 1e-12)
        updated /= np.linalg.norm(updated)
        settled = np.abs(updated - scores).max() < 1e-10
        scores = updated
        if settled:
            break
    scores[loadings**2 @ seen < 0.5 * (loadings @ loadings)] = np.nan
    component = np.full(panel.shape[1], np.nan)
    component[covered] = (scores - np.nanmean(scores)) / np.nanstd(scores, ddof=1)
    return component
