"""What a page says before any chart: the finding, the key figures and any warning."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    detail: str
    tone: str = ""  # "calm" or "stress"


@dataclass(frozen=True)
class Finding:
    sentence: str
    figures: list[KeyFigure]
    caveats: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def convergence_warning(record: Mapping[str, Any]) -> str:
    return f"This run has not converged: {' and '.join(record['faults'])}."
