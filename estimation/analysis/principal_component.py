"""The first principal component of a panel with gaps."""

import numpy as np

from estimation.arrays import Floats


def component_scores(panel: Floats) -> tuple[Floats, Floats]:
    """Fit one component by least squares to a standardised (series, date) panel with gaps.

    Returns the scores, NaN where nothing is observed, and the share of the squared loadings that
    each date's series carry. The sign and scale are arbitrary.
    """
    seen, values = (~np.isnan(panel)).astype(float), np.nan_to_num(panel)
    scores = np.linalg.eigh(values @ values.T)[1][:, -1] @ values
    for _ in range(500):
        loadings = values @ scores / np.maximum(seen @ scores**2, 1e-12)
        weight = loadings**2 @ seen
        updated = loadings @ values / np.maximum(weight, 1e-12)
        updated /= np.linalg.norm(updated)
        settled = np.abs(updated - scores).max() < 1e-10
        scores = updated
        if settled:
            break
    return np.where(seen.any(axis=0), scores, np.nan), weight / (loadings @ loadings)


def first_component(panel: Floats) -> Floats:
    """Return the component with mean 0 and variance 1.

    It is NaN on dates whose series carry less than half of the squared loadings.
    """
    scores, coverage = component_scores(panel)
    scores[coverage < 0.5] = np.nan
    return np.asarray((scores - np.nanmean(scores)) / np.nanstd(scores, ddof=1))
