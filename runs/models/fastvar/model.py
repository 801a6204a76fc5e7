"""FASTVAR's declaration."""

from collections.abc import Mapping
from typing import Any

from estimation.fastvar.spec import FastvarSpec, ResponseOptions
from estimation.settings import setting
from runs.findings.options import ReplayOptions, ScoringOptions, ViewOptions
from runs.findings.signal import SignalRule
from runs.models.definition import Model
from runs.models.fastvar import finding, inputs


class FastvarOptions(ViewOptions, ResponseOptions, ScoringOptions, ReplayOptions):
    split_at_cutoff: bool = setting(
        False,
        "Split months at my cut-off",
        "View",
        "Sort the months into calm and stress by the cut-off on the Regimes tab, not at 50%.",
    )


def _trusted_to(summary: Mapping[str, Any]) -> str:
    return str(summary["date" if summary["indicators_current"] else "last_financial_date"])


MODEL = Model(
    key="fastvar",
    acronym="FASTVAR",
    name="FASTVAR",
    question="Are we in a stress regime?",
    version=1,
    seconds=8,
    spec=FastvarSpec,
    resolve=inputs.resolve,
    takes_levels=False,
    options=FastvarOptions,
    signal=SignalRule("probability", ("probability", "index"), _trusted_to),
    finding=finding.finding,
    doubts=finding.doubts,
    first_varied="threshold_upper",
    effects=finding.effects,
)
