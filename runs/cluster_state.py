"""What the launcher last saw of its workers, for the web server to show."""

import json
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

SECONDS_BETWEEN_WRITES = 2.0
STARTING = "The workers are starting."
_SECONDS_UNTIL_SILENT = 60.0
_FILE = "cluster.json"


@dataclass(frozen=True)
class Worker:
    address: str
    threads: int
    tasks: int  # running now
    megabytes: float


@dataclass(frozen=True)
class ClusterState:
    scheduler: str  # empty for the server's own
    workers: tuple[Worker, ...]
    fault: str = ""
    seen: float = 0.0

    def write(self, home: Path) -> None:
        partial = home / f".{_FILE}"
        partial.write_text(json.dumps(asdict(self) | {"seen": time.time()}), encoding="utf-8")
        partial.replace(home / _FILE)

    @classmethod
    def read(cls, home: Path) -> Self:
        try:
            saved = json.loads((home / _FILE).read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return cls("", (), STARTING)
        if time.time() - saved["seen"] > _SECONDS_UNTIL_SILENT:
            return cls("", (), "The launcher is not answering. Start Stressboard again.")
        return cls(**saved | {"workers": tuple(Worker(**one) for one in saved["workers"])})

    @staticmethod
    def forget(home: Path) -> None:
        (home / _FILE).unlink(missing_ok=True)
