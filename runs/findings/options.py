"""The choices that change what is said and drawn of a run, without estimating it again."""

from typing import Literal

from pydantic import field_validator

from estimation.analysis.roc import Policy
from estimation.settings import FirstDate, Names, Settings, setting

MOST_TRIED_VALUES = 8
USUAL_WINDOWS = ("2007-09", "2010-04")  # of a replay, as Galvão and Owyang have them


class ViewOptions(Settings):
    """Every model has these, and adds its own."""

    # The addresses call a sensitivity study a sweep.
    sweep: str | None = setting(None, "Setting", "View", "The prior to vary.")
    sweep_values: str | None = setting(
        None,
        "Values",
        "View",
        f"Up to {MOST_TRIED_VALUES}, with spaces between them.",
        when_empty="Around this run's",
    )
    band: Literal["68", "90"] = setting(
        "68", "Band", "View", "The posterior band's width.", choices={"68": "68%", "90": "90%"}
    )
    variables: Names = setting(
        (), "Variables", "View", "Those to draw.", bounds=(0, 300), when_empty="All"
    )
    compare: str | None = setting(None, "Compare with", "View", "Another run's id, to overlay.")

    @field_validator("band", mode="before")
    @classmethod
    def _band_as_text(cls, value: object) -> str:
        return str(value)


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
            "benchmark": "Published index",
        },
    )
    chronology: str | None = setting(
        None, "Chronology", "View", "The crises to find. If empty, those of the run's economy."
    )


class ReplayOptions(Settings):
    replay_start: FirstDate = setting(
        None, "First window ends", "View", "The replay's first month.", when_empty=USUAL_WINDOWS[0]
    )
    replay_end: FirstDate = setting(
        None, "Last window ends", "View", "The replay's last month.", when_empty=USUAL_WINDOWS[1]
    )
