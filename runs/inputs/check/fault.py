"""A fault in the data that does not stop a run."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

_MOST_DESCRIBED = 3


@dataclass(frozen=True)
class Flaw:
    """One variable's part in a fault."""

    kind: str
    key: str
    name: str
    sentence: str  # It names the series and the dates.


@dataclass(frozen=True)
class Fault:
    kind: str
    level: Literal["caveat", "warning"]
    sentence: str
    series: list[str]  # the variables' keys


# The models allow for holes, so those are only caveats.
_KINDS: dict[str, tuple[Literal["caveat", "warning"], str]] = {
    "not_positive": ("warning", "Correct such values, or choose a sample that avoids them."),
    "wrong_frequency": (
        "warning",
        "Import finer data, or make a quarterly series monthly with chow_lin(QUARTERLY, MONTHLY).",
    ),
    "collinear": ("warning", "The model can hardly tell them apart, so remove one."),
    "flat": (
        "warning",
        "The model takes that for a time without shocks. Choose a sample that avoids it, or a "
        "series that moves, such as a shadow rate or a longer yield for a rate at its floor.",
    ),
    "extreme": (
        "warning",
        "Such values can decide the whole result. Correct them if they are errors or in other "
        "units, and otherwise choose a sample that avoids them.",
    ),
    "holes": ("caveat", "Import the missing values if they exist."),
    "shadowed": ("warning", "Write that, or import the series under another id."),
}


def faults_of(flaws: Sequence[Flaw]) -> list[Fault]:
    """Gather the flaws by kind, so that each remedy is given once."""
    faults = []
    for kind, (level, remedy) in _KINDS.items():
        if found := list(dict.fromkeys(one for one in flaws if one.kind == kind)):
            sentences = [one.sentence for one in found[:_MOST_DESCRIBED]]
            if rest := dict.fromkeys(one.name for one in found[_MOST_DESCRIBED:]):
                sentences.append(f"The notes on the data list more, in: {'; '.join(rest)}.")
            keys = list(dict.fromkeys(one.key for one in found))
            faults.append(Fault(kind, level, " ".join([*sentences, remedy]), keys))
    return faults


def notes_of(flaws: Sequence[Flaw]) -> list[str]:
    """Give each fault's sentence, and then the flaws for which it had no room."""
    notes = [one.sentence for one in faults_of(flaws)]
    return notes + [one.sentence for one in flaws if not any(one.sentence in n for n in notes)]
