"""The run store. Each run has a folder with run.json, posterior.nc and a CSV file per table."""

import json
import os
import re
import shutil
import time
import uuid
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from estimation.errors import InputError
from estimation.model import Variable
from runs.storage.spreadsheet import write_csv

FORMAT = 1
_ID = re.compile(r"[0-9a-f]{16}(-preview-\w{1,20})?", re.ASCII)
_PREVIEW_SECONDS = 120  # how long a preview outlives its job, so that pages can move on
_ABANDONED_SECONDS = 600
_REQUIRED = ("model", "created", "spec", "inputs", "variables", "summary", "converged", "tables")
_DATE_COLUMNS = ("date", "start", "end", "peak_date")
_TEXT_COLUMNS = ("series", "variable", "component", "case", "name", "label", "category", "equation")


def is_run_id(text: object) -> bool:
    return isinstance(text, str) and bool(_ID.fullmatch(text))


def preview_id(run_id: str, stage: str) -> str:
    return f"{run_id}-preview-{stage}"


def is_preview(run_id: str) -> bool:
    return "-preview-" in run_id


@contextmanager
def _reading(folder: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"The stored run {folder.name} cannot be read ({error}). Delete it on the Runs page, "
            f"or remove the folder {folder}, and estimate it again."
        ) from error


@dataclass(frozen=True, eq=False)
class StoredRun:
    folder: Path
    record: dict[str, Any]  # run.json

    @property
    def id(self) -> str:
        return str(self.record["id"])

    @cached_property
    def variables(self) -> dict[str, Variable]:
        return {key: Variable(**about) for key, about in self.record["variables"].items()}

    @property
    def data_faults(self) -> list[dict[str, Any]]:
        """List what the check of the data found. The first release's runs were not checked."""
        return list(self.record.get("data_faults", ()))

    @property
    def should_run_longer(self) -> bool:
        """More sweeps cannot mend a fault in the data."""
        return not (self.record["converged"] or self.data_faults)

    def table(self, name: str) -> pd.DataFrame:
        if name not in self.record["tables"]:
            raise InputError(
                f"This run has no table '{name}'. It has: {', '.join(self.record['tables'])}."
            )
        with _reading(self.folder):
            # A series may be called NA or 007.
            table = pd.read_csv(
                self.folder / f"{name}.csv",
                dtype=dict.fromkeys(_TEXT_COLUMNS, str),
                keep_default_na=False,
                na_values=[""],
            )
            if len(table) != self.record["tables"][name]:
                raise ValueError(f"{name}.csv has lost rows")
            for column in table.columns.intersection(list(_DATE_COLUMNS)):
                table[column] = pd.to_datetime(table[column], format="%Y-%m-%d")
        return table

    def sibling(self, other_id: str) -> "StoredRun":
        """Load another run of the same model, from the same store."""
        other = RunStore(self.folder.parent).load(other_id)
        if other.record["model"] != self.record["model"]:
            raise InputError(f"The run {other_id} is of another model. Choose one of this model.")
        return other

    def posterior(self) -> xr.DataTree:
        with _reading(self.folder):
            return xr.load_datatree(self.folder / "posterior.nc", engine="h5netcdf")


class RunStore:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def __contains__(self, run_id: object) -> bool:
        return is_run_id(run_id) and (self._folder / str(run_id)).is_dir()

    def ids(self) -> list[str]:
        names = (path.name for path in self._folder.glob("*"))
        return [name for name in names if name in self and not is_preview(name)]

    def usage(self) -> dict[str, tuple[int, float]]:
        """Give each run's size in bytes, and the time when it was last opened."""
        found = {}
        for run_id in self.ids():
            with suppress(OSError):
                folder = self._folder / run_id
                size = sum(file.stat().st_size for file in folder.iterdir())
                found[run_id] = size, folder.stat().st_mtime
        return found

    def note_use(self, run_id: str) -> None:
        if run_id in self:
            with suppress(OSError):
                os.utime(self._folder / run_id)

    def drop_unfinished(self) -> None:
        """Remove the folders that a killed process left half written."""
        for path in self._folder.glob(".partial-*"):
            if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(path, ignore_errors=True)

    def drop_previews(self, still_running: Collection[str]) -> None:
        for path in self._folder.glob(preview_id("*", "*")):
            if path.name.split("-")[0] in still_running:
                path.touch()
            elif time.time() - path.stat().st_mtime > _PREVIEW_SECONDS:
                self.delete(path.name)

    def all(self) -> tuple[list[StoredRun], dict[str, InputError]]:
        """Give the readable runs, the newest first, and what is wrong with each of the others."""
        runs, faults = [], {}
        for run_id in self.ids():
            try:
                with _reading(self._folder / run_id):
                    written = (self._folder / run_id / "run.json").stat().st_mtime_ns
                runs.append((written, _loaded(self._folder, run_id, written)))
            except InputError as error:
                faults[run_id] = error
        runs.sort(key=lambda pair: (pair[1].record["created"], pair[0]), reverse=True)
        return [run for _, run in runs], faults

    def load(self, run_id: str) -> StoredRun:
        if run_id not in self:
            raise InputError(
                f"No run with the id '{str(run_id)[:40]}' is stored in {self._folder}. Check the "
                "id, or estimate it again."
            )
        folder = self._folder / run_id
        with _reading(folder):
            record = json.loads((folder / "run.json").read_text(encoding="utf-8"))
            if record["format"] > FORMAT:
                raise InputError(
                    f"The run {run_id} was stored by a newer Stressboard. Upgrade to open it."
                )
            if record["id"] != run_id or any(key not in record for key in _REQUIRED):
                raise ValueError("run.json is not this run's record")
        return StoredRun(folder, record)

    def delete(self, run_id: str) -> None:
        """Delete a run. Its folder is renamed first, so that nobody reads half a run."""
        if run_id in self:
            leaving = self._folder / f".partial-{uuid.uuid4().hex}"
            with suppress(FileNotFoundError):
                (self._folder / run_id).rename(leaving)
            shutil.rmtree(leaving, ignore_errors=True)

    def save(
        self, record: dict[str, Any], posterior: xr.DataTree, tables: Mapping[str, pd.DataFrame]
    ) -> StoredRun:
        """Write under a temporary name and rename, so that a run is whole or absent."""
        partial = self._folder / f".partial-{uuid.uuid4().hex}"
        record = record | {"tables": {name: len(table) for name, table in tables.items()}}
        try:
            partial.mkdir(parents=True)
            # Through memory, as HDF5 can take the process down with it when a write fails.
            (partial / "posterior.nc").write_bytes(posterior.to_netcdf(engine="h5netcdf"))
            for name, table in tables.items():
                write_csv(table, partial / f"{name}.csv")
            text = json.dumps(record, indent=2, ensure_ascii=False, allow_nan=False)
            (partial / "run.json").write_text(text + "\n", encoding="utf-8")
            partial.rename(self._folder / record["id"])
        except OSError as error:
            if record["id"] not in self:  # otherwise another process stored the same run first
                raise InputError(
                    f"Cannot store the run in {self._folder}: {error.strerror or error}. Check "
                    "that the folder is writable and has space."
                ) from error
        finally:
            shutil.rmtree(partial, ignore_errors=True)
        return self.load(record["id"])


@lru_cache(maxsize=2048)
def _loaded(folder: Path, run_id: str, _written: int) -> StoredRun:
    return RunStore(folder).load(run_id)
