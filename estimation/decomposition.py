"""Historical decompositions of a VAR whose coefficients vary over time."""

from estimation.arrays import Floats
from estimation.jit import kernel


@kernel
def propagate(parts: Floats, slopes: Floats) -> None:
    """Turn each component's impulses into its contributions, in place.

    `parts` is (T, n, component). Its first p dates hold starting values and the rest impulses, to
    which Σₗ Aₗ(t) parts[t - l] is added. `slopes` is (T - p, n, n p), ordered by lag.
    """
    dates, n, components = parts.shape
    lags = dates - slopes.shape[0]
    for t in range(lags, dates):
        for i in range(n):
            for lag in range(1, lags + 1):
                for j in range(n):
                    slope = slopes[t - lags, i, (lag - 1) * n + j]
                    for component in range(components):
                        parts[t, i, component] += slope * parts[t - lag, j, component]
