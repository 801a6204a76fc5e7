"""Scoring any stored run's index or probability against a chronology."""

from collections.abc import Callable
from typing import Literal

import pandas as pd

from estimation.analysis.chronology import DEFAULT_CHRONOLOGY, Chronology
from estimation.analysis.episodes import stress_probability
from estimation.analysis.roc import Policy, Scoring
from estimation.errors import InputError
from estimation.settings import setting
from runs.models.registry import find_model
from runs.storage.run_store import StoredRun

SCORED_TABLES = ("roc", "thresholds", "leads")


class ScoringOptions(Policy):
    signal: Literal["index", "probability", "first_seen", "benchmark"] | None = setting(
        None,
        "Signal",
        "View",
        "What to score. If empty, the model's headline reading.",
        choices={
            "index": "Index",
            "probability": "Stress probability",
            "first_seen": "Index as first seen",
            "benchmark": "Published NFCI",
        },
    )
    chronology: str = setting(DEFAULT_CHRONOLOGY, "Chronology", "View", "The crises to find.")


def signal_name(run: StoredRun, options: ScoringOptions) -> str:
    return options.signal or find_model(run.record["model"]).signals[0]


def score_run(
    run: StoredRun, name: str, chronology: Chronology, table: Callable[[str], pd.DataFrame]
) -> tuple[pd.Series, Scoring]:
    """The whole signal, and its scoring on the dates that the chronology covers."""
    offered = find_model(run.record["model"]).signals
    if name not in offered:
        raise InputError(f"This model has no signal '{name}'. Use: {', '.join(offered)}.", "signal")
    if name == "probability":
        signal = stress_probability(table("regime"))["probability"]
    else:
        signal = table("index").set_index("date")["value" if name == "index" else name]
    return signal, Scoring.of(signal, chronology)


def scored_table(name: str, scoring: Scoring, policy: Policy) -> pd.DataFrame:
    """`thresholds` ends with a row for the policy given, called `chosen`."""
    threshold = scoring.chosen_threshold(policy)
    if name == "roc":
        return scoring.curve
    if name == "leads":
        return scoring.leads(threshold)
    chosen = scoring.rates(pd.Series([threshold]).to_numpy()).assign(policy="chosen")
    return pd.concat([scoring.policy_thresholds(), chosen], ignore_index=True)
