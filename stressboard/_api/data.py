"""The Python interface to the stored series."""

import logging
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any, cast, get_args, get_type_hints

import pandas as pd

from data_sources.errors import DataError
from data_sources.importing import Receipt, import_series
from data_sources.reader import ReadOptions, read_dated, read_paths
from data_sources.series import Series
from estimation.errors import InputError
from estimation.settings import parse_date
from runs.storage.home import Home
from runs.storage.series_listing import describe_one, list_series

PathLike = str | os.PathLike[str]

logger = logging.getLogger("stressboard.reader")  # what the reader assumed or left out


@contextmanager
def data_errors_as_input_errors() -> Iterator[None]:
    try:
        yield
    except DataError as error:
        raise InputError(str(error), error.option) from None


def _read_options(options: Mapping[str, str]) -> ReadOptions:
    allowed = get_type_hints(ReadOptions)
    for key, value in options.items():
        if key not in allowed:
            raise InputError(f"There is no option '{key}'. Use: {', '.join(allowed)}.")
        if (choices := get_args(allowed[key])) and value not in choices:
            raise InputError(f"{key} must be {' or '.join(choices)}, not '{value}'.", key)
    return ReadOptions(**cast(Any, options))


def given_day(value: date | str, name: str, last: bool = True) -> date:
    try:
        return cast(date, parse_date(value, last=last))
    except ValueError as error:
        raise InputError(f"{name} {error}, not '{value}'.") from None


def past_day(value: date | str, name: str) -> date:
    if (day := given_day(value, name)) > date.today():
        raise InputError(f"{name} must not be in the future, as {day} is.")
    return day


def read_data(*paths: PathLike, **options: str) -> pd.DataFrame:
    """Read what `import_data` would store, as the columns series, date and value."""
    with data_errors_as_input_errors():
        found = read_paths(map(Path, paths), _read_options(options), logger.info)
    tables = [
        pd.DataFrame({"series": one.id, "date": one.values.index, "value": one.values.to_numpy()})
        for one in found
    ]
    return pd.concat(tables, ignore_index=True)


def import_paths(
    paths: Sequence[PathLike], as_of: date | str | None, options: Mapping[str, str]
) -> tuple[Receipt, pd.DataFrame]:
    """Import as `import_data` does, and give the receipt too."""
    given, rows = past_day(as_of, "as_of") if as_of else None, list[dict[str, Any]]()

    def described() -> Iterator[tuple[date | None, Series]]:
        for day, series in read_dated(map(Path, paths), _read_options(options), logger.info):
            rows.append(describe_one(series))
            yield day, series

    names = [Path(path).absolute().name for path in paths]
    with data_errors_as_input_errors():
        receipt = import_series(Home.from_environment().series, described(), names, given)
    for note in receipt.notes:
        logger.info(note)
    for warning in receipt.warnings:
        logger.warning(warning)
    table = pd.DataFrame(
        rows[one.place]
        | {"id": one.id, "vintage": one.vintage, "changed": one.effect != "unchanged"}
        | {"effect": one.effect, "replaces": one.replaces, "warning": one.warning}
        for one in receipt.changes
    )
    return receipt, table.drop(columns="updated")


def import_data(*paths: PathLike, as_of: date | str | None = None, **options: str) -> pd.DataFrame:
    """Store the series in files or folders, all or none.

    Parameters
    ----------
    *paths : path
        Files of CSV, TSV, Excel, Stata or Parquet, or folders of them. An archive or a folder of
        FRED-MD files named by month, and a table with a column a vintage, are stored as vintages.
    as_of : date or str, optional
        Store them as the data of that past day, so that they do not replace today's.
    **options : str
        `dates`, `decimal`, `duplicates`, `encoding` and `sheet`, as in docs/files.md.

    Returns
    -------
    pandas.DataFrame
        A row for each series that was read, which says whether it `changed` the store. Its
        `effect` is "added", "replaced" or "unchanged", `replaces` describes the earlier series,
        and any `warning` is also logged. A vintage has its day as `vintage`.

    Examples
    --------
    >>> stressboard.import_data("fredgraph.csv", dates="month-first")
    """
    return import_paths(paths, as_of, options)[1]


def list_data() -> pd.DataFrame:
    """List the series that the models can use.

    Returns
    -------
    pandas.DataFrame
        A row for each series, with its id, frequency, span and source.

    Examples
    --------
    >>> stressboard.list_data().query("frequency == 'weekly'")
    """
    with data_errors_as_input_errors():
        return list_series(Home.from_environment())
