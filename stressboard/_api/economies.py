"""The Python interface to the economies."""

import logging
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from data_sources import providers
from estimation.errors import InputError
from runs.models.registry import MODELS
from runs.monitoring.adding import add_economy, country_file, to_fetch
from runs.storage.economy_file import EconomyFile, find_country
from runs.storage.home import Home
from stressboard._api.data import PathLike, data_errors_as_input_errors

logger = logging.getLogger("stressboard.economy")

_LARGEST_FILE = 2**20


def _read(path: Path) -> EconomyFile:
    try:
        with path.open("rb") as file:
            return EconomyFile.read(file.read(_LARGEST_FILE), path.name)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Name a TOML file.") from None


def add_economies(
    paths: Sequence[PathLike],
    countries: Sequence[str],
    replace: bool,
    progress: providers.Progress = lambda *_: None,
) -> tuple[list[EconomyFile], list[providers.Outcome]]:
    """Store the economies, all or none, and fetch any published series that they lack."""
    home, files = Home.from_environment(), [_read(Path(path)) for path in paths]
    if not (files := files + [country_file(find_country(name)) for name in countries]):
        raise InputError("Name an economy's TOML file, or a country whose series can be fetched.")
    with data_errors_as_input_errors():
        add_economy(home, *files, replacing=replace)
        wanted = {one for file in files for one in to_fetch(file, home.available_series())}
        return files, providers.refresh(home.series, progress, playing=wanted, usual=False)


def stored_file(key: str) -> EconomyFile:
    home = Home.from_environment()
    with data_errors_as_input_errors():
        if not (found := home.added_economies.all().get(home.economy(key).key)):
            raise InputError(f"'{key}' is built in, and has no file. Name one that you added.")
    return found


def list_economies() -> pd.DataFrame:
    with data_errors_as_input_errors():
        rows = [
            (
                one.key,
                one.name,
                " ".join(key for key, model in MODELS.items() if not model.lacks(one.key)),
                " ".join(one.series),
                one.usual_chronology,
            )
            for one in Home.from_environment().monitored().values()
        ]
    return pd.DataFrame(rows, columns=["key", "name", "models", "roles", "chronology"])


def economy(
    action: str = "list",
    file: PathLike | None = None,
    *,
    country: str | None = None,
    replace: bool = False,
) -> pd.DataFrame:
    """Add an economy, or list those that have a Monitor.

    Parameters
    ----------
    action : {"list", "add"}
    file : path, optional
        The TOML file to add, which names stored series by their role. See docs/economies.md.
    country : str, optional
        In place of a file, the name or code of a country whose series are then fetched.
    replace : bool
        Whether to replace an economy that has the same key.

    Returns
    -------
    pandas.DataFrame
        Each economy's `key`, `name`, the `models` that are set up, `roles` and `chronology`.

    Examples
    --------
    >>> stressboard.economy("add", "sweden.toml")
    """
    if action == "add":
        outcomes = add_economies([file] if file else [], [country] if country else [], replace)[1]
        for failure in (text for outcome in outcomes for text in outcome.failures):
            logger.warning("%s", failure)
    elif action != "list" or file or country:
        raise InputError('Write economy("list"), or economy("add", FILE).')
    return list_economies()
