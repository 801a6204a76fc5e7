"""Dynare's Markov-switching structural BVAR under Octave, timed as a peer for our sampler."""

import os
import re
import shutil
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

_NAME = "peer"
_VARIABLES = ("output", "prices", "rate", "spread")
_THIN = 100
_SHORT, _LONG = 1_000, 21_000
_SWEEPS = (_SHORT, _LONG) * 3
_CALIBRATION = 2_000
_TIMEOUT = 300
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
# One loose pass without restarts: the chain only needs somewhere sensible to start.
_SEARCH = (
    "max_repeated_optimization_runs=1, max_number_of_stages=0, max_block_iterations=10,"
    " convergence_starting_value=1e-2, convergence_ending_value=1e-2"
)


@dataclass(frozen=True)
class DynareTiming:
    """In seconds. The mode search is a shortened one, far quicker than Dynare's default."""

    per_draw: float
    mode_search: float
    version: str


def _octave(code: str, folder: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        ["octave", "--no-window-system", "--no-history", "--no-init-file", "-q", "--eval", code],
        cwd=folder,
        env=os.environ | _ONE_THREAD,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        timeout=_TIMEOUT,
        check=False,
    )


def dynare_is_installed() -> bool:
    if shutil.which("octave") is None:
        return False
    with tempfile.TemporaryDirectory() as folder:
        return _octave("exit(exist('dynare', 'file') != 2)", Path(folder)).returncode == 0


def _data_file(data: pd.DataFrame) -> str:
    columns = zip(_VARIABLES, data.to_numpy(float).T, strict=True)
    return "".join(f"{name} = {values.tolist()}';\n" for name, values in columns)


def _timed(command: str) -> list[str]:
    return ["began = tic;", command, r"fprintf('\nSeconds taken: %.6f\n', toc(began));"]


def _model_file(first: pd.Period, lags: int) -> str:
    names = " ".join(_VARIABLES)
    lines = [
        f"var {names};",
        f"varobs {names};",
        # Dynare names the transpose: this makes A upper triangular in y'A = x'F + ε'.
        "svar_identification; lower_cholesky; end;",
        "markov_switching(chain=1, number_of_regimes=2, duration=10);",
        "markov_switching(chain=2, number_of_regimes=2, duration=10);",
        "svar(variances, chain=1);",
        f"svar(coefficients, chain=2, equations={len(_VARIABLES)});",
        "set_dynare_seed(1);",
        r"fprintf('\nDynare version: %s\n', dynare_version());",
        # No `specification`: only the default has a random-walk prior with every lag switching.
        *_timed(
            f"ms_estimation(datafile=observed, freq=12, initial_year={first.year},"
            f" initial_subperiod={first.month}, nlags={lags},"
            f" coefficients_prior_hyperparameters=[0.6 0.15 1 0.1 1 1], {_SEARCH});"
        ),
    ]
    for call, sweeps in enumerate(_SWEEPS):
        # `mh_replic` counts the draws kept, not the sweeps made.
        lines += _timed(
            f"ms_simulation(output_file_tag=call{call}, mh_replic={sweeps // _THIN},"
            f" thinning_factor={_THIN}, drop=0, adaptive_mh_draws={_CALIBRATION});"
        )
    return "\n".join(lines) + "\n"


def _failure(reason: str, log: str) -> RuntimeError:
    return RuntimeError("\n".join([f"Dynare {reason}. Its log ends:", *log.splitlines()[-30:]]))


def _completed(folder: Path, call: int, sweeps: int) -> bool:
    """Whether Dynare's own count and its saved draws both show a sound chain of this length."""
    try:
        summary = (folder / f"simulation_info_call{call}.out").read_text()
        draws = np.loadtxt(folder / f"simulation_call{call}.out", ndmin=2)
    except (OSError, ValueError):
        return False
    return (
        f"Total draws: {sweeps}" in summary.splitlines()
        and len(draws) == sweeps // _THIN
        and bool(np.isfinite(draws).all())
    )


def _read_timing(folder: Path, log: str) -> DynareTiming:
    version = re.search(r"^Dynare version: (\S+)$", log, re.MULTILINE)
    seconds = [float(text) for text in re.findall(r"^Seconds taken: (\S+)$", log, re.MULTILINE)]
    if version is None or len(seconds) != 1 + len(_SWEEPS):
        raise _failure("stopped early", log)
    if not all(_completed(folder, call, sweeps) for call, sweeps in enumerate(_SWEEPS)):
        raise _failure("did not make the draws asked for", log)
    mode_search, *calls = seconds
    # Each call loads the mode and calibrates Metropolis anew, which cancels in the difference.
    extra = [long - short for short, long in zip(calls[::2], calls[1::2], strict=True)]
    if min(extra) <= 0:
        raise _failure("took no longer over a longer chain", log)
    return DynareTiming(statistics.median(extra) / (_LONG - _SHORT), mode_search, version[1])


def seconds_per_draw(data: pd.DataFrame, lags: int) -> DynareTiming:
    """Time one Gibbs sweep of M2Fc2v on one thread.

    One two-state chain moves all shock variances, and another the last equation's coefficients.
    `data` has consecutive months down and, in recursive order, log output, log prices, and the
    policy rate and spread as fractions.
    """
    if data.shape[1] != len(_VARIABLES) or not np.isfinite(data.to_numpy(float)).all():
        raise ValueError("The data must have four columns of finite numbers.")
    if not 1 <= lags < len(data):
        raise ValueError("There must be at least one lag, and more months than lags.")
    months = data.index.to_period("M") if isinstance(data.index, pd.DatetimeIndex) else data.index
    if not (
        isinstance(months, pd.PeriodIndex)
        and months.equals(pd.period_range(months[0], periods=len(months), freq="M"))
    ):
        raise ValueError("The data must be indexed by consecutive months.")
    if not dynare_is_installed():
        raise RuntimeError("Dynare is not installed for Octave.")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        (folder / "observed.m").write_text(_data_file(data))
        (folder / f"{_NAME}.mod").write_text(_model_file(months[0], lags))
        try:
            done = _octave(f"dynare {_NAME}", folder)
        except subprocess.TimeoutExpired as error:
            log = (error.stdout or b"").decode(errors="replace")
            raise _failure(f"did not finish in {_TIMEOUT} s", log) from None
        if done.returncode != 0:
            raise _failure(f"exited with status {done.returncode}", done.stdout)
        return _read_timing(folder, done.stdout)
