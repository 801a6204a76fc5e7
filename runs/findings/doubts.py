"""The doubts that can arise with any model."""

from collections.abc import Iterator

import pandas as pd

from estimation.model import Variable
from runs.findings.finding import Doubt, Level, doubt
from runs.findings.wording import in_sentence, listed, month
from runs.storage.run_store import StoredRun

NOT_CONVERGED = "not_converged"
ABOUT_THE_DATA = ("bundled_data", "old_data")
_MONTHS_UNTIL_OLD = 3


def fault_doubts(run: StoredRun) -> Iterator[Doubt]:
    for one in run.data_faults:
        yield doubt(one["kind"], one["level"], one["sentence"], series=one["series"])


def convergence_doubts(run: StoredRun) -> Iterator[Doubt]:
    if not run.record["converged"]:
        faults = run.record["faults"]
        sentence = f"This run has not converged: {' and '.join(faults)}."
        if run.data_faults:
            sentence += " Its data may be the cause, so mend those first."
        yield doubt(NOT_CONVERGED, "warning", sentence, faults=faults)


def bundled_doubts(*runs: StoredRun) -> Iterator[Doubt]:
    bundled = [one["bundled"] for run in runs for one in run.record["inputs"]]
    if any(bundled):
        sentence = f"{'All' if all(bundled) else 'Some'} series come from the bundled snapshot."
        # After a refresh only a few remain, which no service has.
        inputs = [one for run in runs for one in run.record["inputs"]]
        left = sorted({one["series"] for one in inputs if one["bundled"]})
        if not all(bundled) and len(left) <= 3:
            sentence = f"Some series come from the bundled snapshot: {', '.join(left)}."
        yield doubt("bundled_data", "caveat", sentence, share=sum(bundled) / len(bundled))


def _interpolation_doubts(run: StoredRun) -> Iterator[Doubt]:
    """A series that is interpolated without a monthly guide has no monthly surprises."""
    smooth = [
        about.name
        for about in run.variables.values()
        if "interpolated(" in about.formula and about.frequency == "monthly"
    ]
    if smooth:
        sentence = (
            f"The months of {listed(list(map(in_sentence, smooth)))} are interpolated from "
            "quarterly data, which blurs the timing of responses and narrows their bands. Read "
            "them from a year on, for their direction."
        )
        yield doubt("interpolated", "warning", sentence, names=smooth)


def data_doubts(run: StoredRun) -> Iterator[Doubt]:
    yield from _interpolation_doubts(run)
    yield from (bundled := list(bundled_doubts(run)))
    newest = pd.Timestamp(max(one["last_date"] for one in run.record["inputs"]))
    old = newest + pd.DateOffset(months=_MONTHS_UNTIL_OLD) < pd.Timestamp.today().normalize()
    # A sample that ends years before the data do was not meant to be current.
    if old and pd.Timestamp(run.record["spec"]["end"]) + pd.DateOffset(years=5) > newest:
        sentence = f"{'None' if bundled else 'No series'} goes beyond {month(newest)}."
        yield doubt("old_data", "caveat", sentence, last_date=newest)


def direction_doubts(about: Variable, level: Level = "disqualifying") -> Iterator[Doubt]:
    if not about.stress_sign:
        sentence = (
            f"{about.name} is taken to rise under stress. If it falls, these results are the wrong "
            "way round. Say which it does under Variables."
        )
        yield doubt("unknown_direction", level, sentence, name=about.name)
