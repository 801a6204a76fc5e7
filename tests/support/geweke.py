"""Comparing draws from a prior with those of a sampler that is fed fresh data at each step."""

import numpy as np
from scipy import stats

# About 150 statistics are compared, so a right sampler passes with probability above 99%.
LARGEST_Z = 4.2


def largest_z(independent, successive):
    """Both are (draw, statistic). The second's error is from the means of 100 batches."""
    independent, batches = np.array(independent), np.mean(np.split(np.array(successive), 100), 1)
    varies = independent.std(axis=0) > 1e-9
    error = np.hypot(stats.sem(batches[:, varies]), stats.sem(independent[:, varies]))
    return np.abs((batches.mean(axis=0) - independent.mean(axis=0))[varies] / error).max()
