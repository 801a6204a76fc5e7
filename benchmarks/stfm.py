"""The STFM: a sweep at the paper's size, and how it grows with the panel."""

import statistics
import timeit

import numpy as np
from scipy.signal import lfilter

from benchmarks.report import report
from estimation.stfm import estimator
from estimation.stfm.sampler.chain import dispersed_start
from estimation.stfm.sampler.problem import Problem, build_data, build_priors
from estimation.stfm.sampler.sweep import run_sweeps
from estimation.stfm.spec import StfmSpec

_QUARTERS, _FACTORS, _SWEEPS = 158, 4, 300


def _milliseconds_per_sweep(series: int) -> float:
    """On simulated data, a fifth of which start late, since no public panel has these sizes."""
    rng = np.random.default_rng(0)
    factors = lfilter([1], [1, -0.6], rng.standard_normal((_FACTORS, _QUARTERS)))
    panel = np.r_[np.eye(_FACTORS), rng.normal(0, 0.4, (series - _FACTORS, _FACTORS))] @ factors
    panel += 0.6 * rng.standard_normal(panel.shape)
    for row in panel[_FACTORS::5]:
        row[: rng.integers(80)] = np.nan
    data = build_data(panel, rng.standard_normal(_QUARTERS), lags=1)
    priors = build_priors(StfmSpec(tightness=None), (-1.6, 1.6))
    sampler = dispersed_start(Problem(data, priors, *np.empty((3, 0))), _FACTORS, rng)
    seconds = timeit.repeat(lambda: run_sweeps(sampler, _SWEEPS, rng), number=1, repeat=15)
    return 1e3 * statistics.median(seconds) / _SWEEPS


def main() -> None:
    estimator.compile_kernels()
    usual, wide = _milliseconds_per_sweep(108), _milliseconds_per_sweep(1000)
    report(f"STFM sweep, {_QUARTERS} quarters, 108 series, {_FACTORS} factors", usual, "ms", 0.12)
    report("  with 1,000 series", wide, "ms")
    report("  ratio, against that of the series", wide / usual, "times", 1000 / 108)


if __name__ == "__main__":
    main()
