"""Each indicator's exact part in the smoothed factor, which is linear in the data."""

import numpy as np

from estimation.arrays import Floats
from estimation.fci.panel import Panel, Parameters
from estimation.fci.smoother import spread_shift
from estimation.kernels.linalg import banded_solve_lower, banded_solve_lower_transposed


def split_factor(panel: Panel, parameters: Parameters, root: Floats) -> Floats:
    """(N, T), summing over indicators to the smoothed factor. `root` is the smoother's."""
    parts = np.empty((len(panel.state), len(root)))
    for i, part in enumerate(parts):
        own, shift = slice(panel.offsets[i], panel.offsets[i + 1]), np.zeros(panel.span.shape)
        gain = panel.weight[own] * panel.scale[own] * parameters.loadings[i]
        distance = panel.value[own] - parameters.intercepts[i]
        shift[panel.state[i], panel.week[own]] = gain * distance / parameters.noise_variance[i]
        spread_shift(shift, panel.span, part)
        banded_solve_lower(root, part)
        banded_solve_lower_transposed(root, part)
    return parts[:, parameters.dynamics.size :]
