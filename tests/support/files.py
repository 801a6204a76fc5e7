"""Homes, data files and commands for tests."""

import io
import logging
import os
import subprocess
import sys
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest import mock

import pandas as pd
import pytest

from stressboard._cli import main

ROOT = Path(__file__).parents[2]
# Far too short to converge, and enough for anything else.
QUICK = {"chains": 2, "warmup": 200, "draws": 30, "thin": 1}


def shared_data(name):
    """Published files that may not be redistributed, so are kept outside the project."""
    path = Path(os.environ.get("STRESSBOARD_TEST_DATA", ROOT.parent / "shared" / "data")) / name
    if not path.exists():
        pytest.skip("needs the replication data; see docs/development.md")
    return path


@contextmanager
def use_home(folder):
    with mock.patch.dict(os.environ, STRESSBOARD_HOME=str(folder)):
        yield


def fred_file(folder, series_id, values, start="1980-01-01", freq="MS"):
    """`values` is a dated series, or numbers from `start` on."""
    if not isinstance(values, pd.Series):
        values = pd.Series(values, pd.date_range(start, periods=len(values), freq=freq))
    path = folder / f"series-{len(list(folder.glob('series-*')))}.csv"
    values.rename(series_id).to_csv(path, index_label="observation_date")
    return path


def _stream():
    return io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)


def command(*arguments):
    """Run the command line in this process, which saves seconds of imports."""
    line, code = ["stressboard", *map(str, arguments)], 0
    with (
        chdir(ROOT),
        mock.patch.dict(os.environ),
        mock.patch.object(sys, "argv", line),
        # Without pytest's handlers, what is logged goes to standard error as it would for a user.
        mock.patch.object(logging.root, "handlers", []),
        redirect_stdout(_stream()) as output,
        redirect_stderr(_stream()) as errors,
    ):
        try:
            main()
        except SystemExit as stop:
            code = stop.code or 0
    output.seek(0)
    errors.seek(0)
    return subprocess.CompletedProcess(line, code, output.read(), errors.read())


def command_in_subprocess(*arguments):
    """For `serve`, and for what only a fresh process can show."""
    line = [sys.executable, "-m", "stressboard", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, timeout=600, cwd=ROOT)
