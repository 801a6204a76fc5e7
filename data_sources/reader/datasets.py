"""Turn a Stata or Parquet file, whose columns have names and types, into a grid."""

import io
import json
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd
from pandas.io.stata import StataReader

import data_sources.reader.headings as headings
from data_sources.errors import DataError
from data_sources.reader.decoding import decoded
from data_sources.reader.grid import Cells, Grid
from data_sources.reader.limits import MOST_CELLS, check_shape

# Before release 13, a Stata file starts with its format's number, its byte order and a 1.
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x00-\x02]\x01\x00")
_INDEX = re.compile(r"__index_level_\d+__|index")
_KEY = headings.DIMENSION | headings.CODE | headings.SERIES_ID


def is_stata(content: bytes) -> bool:
    return bool(_STATA.match(content))


def is_parquet(content: bytes) -> bool:
    return content.startswith(b"PAR1\x15") or content[:4] == content[-4:] == b"PAR1"


@contextmanager
def _reporting_damage(message: str) -> Iterator[None]:
    """pandas checks little of what a file declares, and so fails with errors of every kind."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except DataError:
        raise
    except Exception as error:
        raise DataError(message) from error


def _as_typed(single: np.ndarray) -> np.ndarray:
    """Give 1.1 for the 1.100000024 that single precision makes of it."""
    exact = single.astype(float)
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(6 - np.floor(np.log10(np.abs(exact))), 0, 22)
        rounded = np.round(exact * scale) / scale
        return np.where(rounded.astype(np.float32) == single, rounded, exact)


def _cells(column: pd.Series) -> Cells:
    if column.dtype == np.float32:
        values = _as_typed(column.to_numpy())
    elif column.dtype.kind in "iuf":
        values = column.to_numpy(float)
    elif column.dtype.kind == "M":
        values = np.datetime_as_string(column.to_numpy(), "D")
    else:
        values = np.array([c if type(c) is float else str(c).strip() for c in column], object)
    return np.where(column.isna(), "", values.astype(object))


def _grid(columns: list[tuple[str, Cells]]) -> Grid:
    """Put the names above the cells. Rows are numbered as observations are, from 1."""
    # pandas saves the numbers of its rows too.
    columns = [
        (name, cells)
        for name, cells in columns
        if not (_INDEX.fullmatch(name) and len(cells) and _counts_rows(name, cells))
    ]
    height = len(columns[0][1]) + 1 if columns else 0
    table = np.empty((height, len(columns)), object)
    for j, (name, cells) in enumerate(columns):
        table[0, j], table[1:, j] = name.strip(), cells
    return Grid.of(table, np.arange(height))


def _counts_rows(name: str, cells: Cells) -> bool:
    if name == "index":
        return bool((cells == np.arange(len(cells))).all())
    return all(type(cell) is float for cell in cells) and not 1600 <= cells.min() <= 2200


def _check_day_numbers(table: pd.DataFrame) -> None:
    """Stata counts days from 1960, so a date with no format must not pass for one of Excel's."""
    if any(dtype.kind == "M" for dtype in table.dtypes):
        return
    for name, column in table.select_dtypes("number").items():
        days = column.dropna()
        timed = name in headings.DATE or (name == table.columns[0] and days.is_monotonic_increasing)
        quarters = (days % 10).between(1, 4).all()  # They may be written like 20011.
        if timed and days.between(10_000, 79_999).all() and not quarters:
            raise DataError(
                f"the numbers in {name} have no date format. In Stata, give them one, as in "
                f"`format {name} %td`, and save the file again."
            )


def read_stata(content: bytes) -> tuple[Grid, dict[str, str]]:
    """Return the grid, and the variables' labels."""
    damaged = "it is a damaged Stata file, or one of too new a release. Export it as CSV."
    with _reporting_damage(damaged):
        with StataReader(io.BytesIO(content), convert_categoricals=False) as reader:
            labels = reader.variable_labels()
            check_shape(0, len(labels))
            try:
                table = reader.read(MOST_CELLS // len(labels) + 1)  # type: ignore[attr-defined]
            except StopIteration:
                table = pd.DataFrame()
        check_shape(*table.shape)
        _check_day_numbers(table)
        # Labels of values name a panel's members. In any other column the numbers are the data.
        keys = [name for name in table.select_dtypes("number") if name in _KEY]
        if keys:
            table[keys] = pd.read_stata(io.BytesIO(content), columns=keys)
        return _grid([(str(name), _cells(column)) for name, column in table.items()]), labels


def read_parquet(content: bytes) -> Grid:
    damaged = "it is a damaged or encrypted Parquet file. Save it again, or as CSV."
    columns = []
    for name, _, _, cells, (single, metadata) in decoded("parquet", content, damaged):
        with _reporting_damage(damaged):
            column = pd.Series(cells, dtype=object)
            if metadata.get("ARROW:extension:name") == "pandas.period":
                frequency = json.loads(metadata["ARROW:extension:metadata"])["freq"]
                ordinals = column.replace("", pd.NaT.value).astype("int64")
                periods = pd.PeriodIndex.from_ordinals(ordinals, freq=frequency)
                column = pd.Series(periods.to_timestamp(how="e" if frequency[0] == "W" else "s"))
            elif single:
                column = column.replace("", np.nan).astype(np.float32)
            columns.append((name, _cells(column)))
    return _grid(columns)
