"""What is wrong with a running Stressboard, in words that name no path, address or user."""

import os
import shutil
from pathlib import Path

from data_sources.errors import DataError
from runs.storage.cluster_state import ClusterState
from runs.storage.documents import Documents
from runs.storage.home import Home

_FEWEST_FREE_MEGABYTES = 50


def disk_problem(folder: Path) -> str:
    nearest = next(path for path in (folder, *folder.parents) if path.exists())
    if not os.access(nearest, os.W_OK):
        return "The server cannot write to its folder. Correct its permissions."
    if (free := shutil.disk_usage(nearest).free / 1e6) < _FEWEST_FREE_MEGABYTES:
        return (
            f"The server's disk is full ({free:.0f} MB free), so nothing new can be stored. Free "
            "some space, or delete runs on the Runs page."
        )
    return ""


def obstacle(home: Home) -> str:
    """Say what keeps jobs from finishing, or give an empty string if nothing does."""
    state = ClusterState.read(home.path)
    idle = "No worker is connected. Start one, and the jobs that are waiting will go on."
    return disk_problem(home.path) or state.fault or ("" if state.workers else idle)


def problems(home: Home) -> list[str]:
    found = [obstacle(home)]
    stores = {
        "series.sqlite": home.series.revision,
        "jobs.sqlite": home.jobs.active,
        "documents.sqlite": Documents(home.path, "setting").all,
    }
    for name, read in stores.items():
        try:
            read()
        except DataError:
            found.append(f"{name} cannot be read. The log says why.")
    return [problem for problem in found if problem]
