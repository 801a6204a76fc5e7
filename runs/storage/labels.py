"""The names and pins that users give to runs, and deleting a run that nothing protects."""

from dataclasses import asdict, dataclass
from typing import Any

from estimation.errors import InputError
from runs.storage.documents import Documents, checked_name
from runs.storage.home import Home


@dataclass(frozen=True)
class Label:
    name: str = ""
    pinned: bool = False


def labels(home: Home) -> dict[str, Label]:
    return {key: Label(**content) for key, content in Documents(home.path, "run").all().items()}


def _change(home: Home, run_id: str, **changes: Any) -> None:
    Documents(home.path, "run").update(run_id, lambda old: (old or asdict(Label())) | changes)


def name_run(home: Home, run_id: str, name: str) -> None:
    _change(home, run_id, name=checked_name(name, "run") if name.strip() else "")


def pin_run(home: Home, run_id: str, pinned: bool) -> None:
    _change(home, run_id, pinned=pinned)


def protected_runs(home: Home) -> dict[str, str]:
    """Map the id of each run that may not be deleted to the reason."""
    briefed = {
        run_id: f"is in the briefing “{title}”. Remove its charts there first"
        for run_id, title in home.briefings.runs_in_use().items()
    }
    pinned = [run_id for run_id, label in labels(home).items() if label.pinned]
    return briefed | dict.fromkeys(pinned, "is pinned. Unpin it first")


def delete_runs(home: Home, run_ids: list[str]) -> None:
    """Delete all of the runs, or none if any is protected."""
    protected = protected_runs(home)
    for run_id in run_ids:
        if run_id in protected:
            raise InputError(f"Nothing was deleted: run {run_id[:8]} {protected[run_id]}.")
    for run_id in run_ids:
        home.runs.delete(run_id)
