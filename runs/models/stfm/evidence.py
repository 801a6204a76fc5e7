"""Whether the stress regime's quarters can speak of policy as it is made today."""

from collections.abc import Iterator

import pandas as pd

from estimation.analysis.episodes import stress_probability
from runs.findings.finding import Doubt, doubt
from runs.findings.result import Result

_MODERN_YEAR = 1985
_MUCH = 1 / 3  # of the weight on stress
_LOWER_BOUND = 0.25  # percent
_DEEPEST_RATE = -1.0  # a series that goes lower is a shadow rate, which has no bound


def at_lower_bound(shocks: pd.DataFrame) -> pd.Series:
    """Mark the quarters at the bound, and the one before each spell, in which cuts ran into it."""
    # A run stored without the rate has no such quarters.
    rate = shocks.set_index("date").reindex(columns=["rate"])["rate"]
    low: pd.Series = (rate <= _LOWER_BOUND) & (rate.min() > _DEEPEST_RATE)
    return low | low.shift(-1, fill_value=False)


def evidence_doubts(result: Result) -> Iterator[Doubt]:
    weight = stress_probability(result.table("regime"))["mean"]
    shares = weight / weight.sum()
    if (share := shares[: str(_MODERN_YEAR - 1)].sum()) >= _MUCH:
        sentence = (
            f"{share:.0%} of the weight on stress falls before {_MODERN_YEAR}, when inflation was "
            f"high and policy was run differently. For today's policy, start in {_MODERN_YEAR}."
        )
        yield doubt("early_evidence", "warning", sentence, share=share)
    if (share := shares[at_lower_bound(result.table("shocks"))].sum()) >= _MUCH:
        sentence = (
            f"{share:.0%} of the weight on stress falls at the lower bound, where a cut that could "
            "not be made counts as a tightening. Check the responses in stress with a shadow rate."
        )
        yield doubt("lower_bound", "warning", sentence, share=share)
