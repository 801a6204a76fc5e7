"""What the launcher last saw of its workers, for the web server to show."""

import json
import os
import time
from contextlib import suppress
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
    scheduler: str  # its address, or empty for the server's own cluster
    workers: tuple[Worker, ...]
    fault: str = ""

    def write(self, home: Path) -> None:
        """Save the state. The file's time is set first, as that works even on a full disk."""
        partial = home / f".{_FILE}"
        with suppress(OSError):
            os.utime(home / _FILE)
        with suppress(OSError):  # /health reports it by itself
            partial.write_text(json.dumps(asdict(self)), encoding="utf-8")
            partial.replace(home / _FILE)

    @classmethod
    def read(cls, home: Path) -> Self:
        try:
            saved = json.loads((home / _FILE).read_text(encoding="utf-8"))
            seen = (home / _FILE).stat().st_mtime
        except (OSError, ValueError):
            return cls("", (), STARTING)
        if time.time() - seen > _SECONDS_UNTIL_SILENT:
            return cls("", (), "The launcher is not answering. Start Stressboard again.")
        return cls(**saved | {"workers": tuple(Worker(**one) for one in saved["workers"])})

    @staticmethod
    def forget(home: Path) -> None:
        (home / _FILE).unlink(missing_ok=True)
