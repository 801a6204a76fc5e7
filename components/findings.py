"""What a page says before any chart: the finding, the key figures and any warning."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from estimation.convergence import LARGEST_RHAT, SMALLEST_ESS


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
    faults = []
    if record["max_rhat"] > LARGEST_RHAT:
        faults.append(f"R-hat reaches {record['max_rhat']:.3f} (at most {LARGEST_RHAT} is needed)")
    if record["min_ess"] < SMALLEST_ESS:
        faults.append(
            f"the effective sample size falls to {int(record['min_ess'])} "
            f"(at least {SMALLEST_ESS} is needed)"
        )
    return f"This run has not converged: {' and '.join(faults)}."
