"""The time and peak memory of importing a 20 MB file into a store, in a fresh process.

The memory is the sum of its peak and that of the process which decodes a workbook.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

from benchmarks.report import report

_IMPORT = """
import resource, sys
from pathlib import Path
from data_sources.importing import import_series
from data_sources.reader import read_dated
from data_sources.store import SeriesStore
path = Path(sys.argv[1])
store = SeriesStore(path.with_name(path.name + ".sqlite"))
import_series(store, read_dated([path]), [path.name])
print(sum(len(series.values) for series in store.current().values() if not series.bundled))
own = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
print(own + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
_DAYS = 10_000
# Each file has as many series as it takes to reach 20 MB.
_SERIES = {"wide.csv": 245, "long.csv": 81, "wide.xlsx": 270, "long.xlsx": 102}


def _rows(layout: str, count: int) -> Iterator[list[object]]:
    days = pd.bdate_range("1985-01-01", periods=_DAYS).strftime("%Y-%m-%d")
    values = np.random.default_rng(1).normal(100, 30, (_DAYS, count)).round(4)
    names = [f"S{i:04}" for i in range(count)]
    if layout == "wide":
        yield ["date", *names]
        yield from ([day, *row] for day, row in zip(days, values.tolist(), strict=True))
    else:
        yield ["series", "date", "value"]
        for name, column in zip(names, values.T.tolist(), strict=True):
            yield from ([name, day, value] for day, value in zip(days, column, strict=True))


def _write(path: Path) -> None:
    rows = _rows(path.stem, _SERIES[path.name])
    if path.suffix == ".csv":
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
        return
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        for i, row in enumerate(rows):
            sheet.write_row(i, 0, row)


def _measure(path: Path) -> None:
    began = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", _IMPORT, path], capture_output=True, check=True)
    seconds = time.perf_counter() - began
    values, kilobytes = map(int, done.stdout.split())
    assert values == _DAYS * _SERIES[path.name]
    size = f"{path.stat().st_size / 1e6:.1f} MB, {values:,} values"
    report(f"Import of {path.name}, {size}", seconds, "s", 10)
    report("  peak memory", kilobytes * 1024 / 1e6, "MB", 1000)


def main() -> None:
    if sys.platform != "linux":  # only Linux reports a process's peak memory
        return
    with tempfile.TemporaryDirectory() as folder:
        for name in _SERIES:
            _write(Path(folder) / name)
            _measure(Path(folder) / name)


if __name__ == "__main__":
    main()
