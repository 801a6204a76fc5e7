"""Fuzz the reader or the variables' keys with atheris, under a cap on memory.

    python -m scripts.fuzz TARGET FOLDER -max_total_time=300

FOLDER keeps the inputs that reached new code, so that a later run goes on from them. A failure is
saved beside it, and naming that file in place of FOLDER repeats it. Anything but a result or a
DataError is a failure.
"""

import importlib
import io
import sys
import tarfile
import tempfile
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

atheris = importlib.import_module("atheris")
with atheris.instrument_imports(include=["data_sources"]):
    from data_sources.catalogue.expressions import TRANSFORMATIONS
    from data_sources.catalogue.formulas import Available, MissingSeriesError, evaluate
    from data_sources.catalogue.indicators import find_indicator
    from data_sources.errors import DataError
    from data_sources.frequency import Frequency
    from data_sources.reader import ReadOptions, read_bytes, read_dated
    from data_sources.series import Series

_SAMPLES = Path(__file__).parents[1] / "tests" / "data_sources" / "reader" / "samples"
_OPTIONS = [ReadOptions()] * 3 + [ReadOptions("day-first", "comma", "last")]
_VINTAGE = b"sasdate,A,B\nTransform:,5,1\n1/1/2008,1,2\n2/1/2008,3,4\n3/1/2008,5,6\n"
_SCRATCH = tempfile.TemporaryDirectory()


def _check(series: Series) -> None:
    index = series.values.index
    assert series.id and series.id.isprintable()
    assert len(index) and index.is_unique and index.is_monotonic_increasing
    assert np.isfinite(series.values).all()


def _file(content: bytes) -> None:
    for series in read_bytes(content, "a.csv", _OPTIONS[len(content) % 4]).series:
        _check(series)


def _archive(content: bytes) -> None:
    path = Path(_SCRATCH.name) / ("a.zip" if content.startswith(b"PK") else "a.tar")
    path.write_bytes(content)
    for _, series in read_dated([path]):
        _check(series)


@cache
def _available() -> Available:
    steps = {"monthly": "MS", "quarterly": "QS", "weekly": "W-FRI", "daily": "B", "annual": "YS"}
    found = []
    for name, frequency, count, level in [
        ("A", "monthly", 72, 100),
        ("B", "monthly", 60, 0),
        ("Q", "quarterly", 24, 100),
        ("W", "weekly", 200, 1),
        ("D", "daily", 300, 5),
        ("Y", "annual", 6, 5),
        ("short", "monthly", 2, 5),
        ("Output, it's (real)", "monthly", 72, 50),
    ]:
        dates = pd.date_range("2001", periods=count, freq=steps[frequency], unit="s")
        values = pd.Series(level + np.random.default_rng(count).normal(size=count), dates)
        found.append(Series(name, Frequency(frequency), values, "invented"))
    return {series.key: series for series in found}


def _key(content: bytes) -> None:
    indicator = find_indicator(content.decode(errors="replace"), _available())
    for source in indicator.sources:
        for frequency in (Frequency.WEEKLY, Frequency.MONTHLY, Frequency.QUARTERLY):
            with suppress(MissingSeriesError, DataError):
                assert np.isfinite(evaluate(source.formula, frequency, _available())[0]).all()


def _samples(*suffixes: str) -> Iterator[bytes]:
    yield from (path.read_bytes() for path in _SAMPLES.iterdir() if path.suffix in suffixes)


def _texts() -> Iterator[bytes]:
    yield from _samples(".csv")
    layouts = importlib.import_module("tests.data_sources.reader.test_layouts").LAYOUTS
    yield from (text.encode() for text, _ in layouts.values())
    yield from (
        _VINTAGE,
        _VINTAGE.decode().encode("utf-16"),
        b"t;A\n2001;1,5M\n2002;(2k)\n2003;n/e\n",
    )


def _stata_files() -> Iterator[bytes]:
    yield from _samples(".dta")
    table = pd.DataFrame({"country": pd.Categorical(["DE"] * 3), "note": "a", "x": [1.5, 2, 3]})
    table["t"] = pd.date_range("2001", periods=3, freq="MS")
    table.to_stata(file := io.BytesIO(), convert_dates={"t": "tm"}, version=117)
    yield file.getvalue()


def _archives() -> Iterator[bytes]:
    for method in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
        with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
            archive.writestr("a/2008-10.csv", _VINTAGE)
        yield file.getvalue()
    for mode in ("w", "w:gz", "w:xz", "w:bz2"):
        member = tarfile.TarInfo("é/2008-10.csv")
        member.size = len(_VINTAGE)
        with tarfile.open(mode=mode, fileobj=(file := io.BytesIO())) as tape:
            tape.addfile(member, io.BytesIO(_VINTAGE))
        yield file.getvalue()


def _keys() -> Iterator[bytes]:
    for name, _ in _available():
        yield from (
            f"{kind}({name})".encode() for kind in (*TRANSFORMATIONS, "seasonally_adjusted")
        )
        yield from (f"log(chow_lin(Q, {name}))".encode(), f"chow_lin({name}, A, B)".encode())
    yield b"change(" * 300 + b"A" + b")" * 300


_TARGETS: dict[str, tuple[Callable[[bytes], None], Callable[[], Iterator[bytes]]]] = {
    "text": (_file, _texts),
    "stata": (_file, _stata_files),
    "decoded": (_file, lambda: _samples(".xlsx", ".parquet")),
    "archive": (_archive, _archives),
    "key": (_key, _keys),
}


def main(target: str, place: str, *flags: str) -> None:
    run, seeds = _TARGETS[target]
    folder = Path(place)
    if not folder.is_file():
        folder.mkdir(parents=True, exist_ok=True)
        for i, seed in enumerate(seeds()):
            (folder / f"seed-{i}").write_bytes(seed)

    def one(content: bytes) -> None:
        with suppress(DataError):
            run(content)

    warnings.simplefilter("error", RuntimeWarning)
    limits = ["-rss_limit_mb=1000", "-timeout=10", "-max_len=12000", f"-artifact_prefix={folder}-"]
    atheris.Setup([sys.argv[0], *limits, *flags, place], one)
    atheris.Fuzz()


if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[1] not in _TARGETS:
        sys.exit(f"{__doc__}\nTARGET is one of {', '.join(_TARGETS)}.")
    main(*sys.argv[1:])
