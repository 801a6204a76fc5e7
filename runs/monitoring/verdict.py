"""The Monitor's verdict: a majority of the readings that count, with the reasons for caution."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from data_sources.economies import DEFAULT_ECONOMY
from runs.findings.doubts import bundled_doubts
from runs.findings.finding import Doubt, doubt, plain
from runs.findings.movement import Movement
from runs.findings.wording import capitalised, counted, day, listed, month
from runs.models.registry import LEAD, MODELS
from runs.monitoring import sentences
from runs.monitoring.board import ORDER, Board
from runs.monitoring.readings import TOO_FEW_DATA, TOO_OLD, NoReading, Reading

STALE = "stale"
_DAYS_UNTIL_OLD = 45


@dataclass(frozen=True)
class Verdict:
    """Whether the financial system is under stress, by all the models together.

    Attributes
    ----------
    economy : str
    date : pandas.Timestamp or None
        The day that is judged.
    verdict : {"stress", "calm", "unclear"}
        What more than half of the readings that count say.
    probability : None
        The verdict is a vote, which gives no probability.
    sentence, detail : str
        The Monitor's headline, and the dissent and movement that it states beneath.
    readings : list
        For each model its `model`, `run`, `date`, `value`, `state`, whether it `counts` and, if
        it does not, `why`.
    movement : object or None
        The index's `change` over so many `weeks`, and the name of its main `mover`.
    doubts : list
        The reasons for caution, as in a finding. `warnings` gives their sentences.
    """

    economy: str
    date: pd.Timestamp | None
    verdict: Literal["stress", "calm", "unclear"]
    probability: float | None
    sentence: str
    detail: str
    readings: list[Reading | NoReading]
    movement: Movement | None
    doubts: list[Doubt]

    @property
    def warnings(self) -> list[str]:
        return [one.sentence for one in self.doubts]

    def to_dict(self) -> dict[str, Any]:
        """Convert to what `stressboard monitor --json` prints."""
        return {**plain(self), "warnings": self.warnings}


def _no_reading(board: Board, key: str) -> NoReading:
    run, why = board.monitors[key].run, board.fault(key) or "It has no result yet."
    if key in board.signals:
        why = f"Its sample starts in {month(board.signals[key].table.index[0])}."
    return NoReading(key, run.id if run else None, why)


def _age_doubts(board: Board) -> Iterator[Doubt]:
    if board.in_the_past:
        sentence = (
            f"This is {day(board.day)} by today's estimates and revised data, not what the models "
            "would have said then. For that, see a model's Replay."
        )
        yield doubt("hindsight", "warning", sentence)
    elif board.day and (days := (pd.Timestamp.today() - board.day).days) > _DAYS_UNTIL_OLD:
        sentence = f"The data are stale: the newest reading is {counted(days // 7, 'week')} old."
        yield doubt(STALE, "warning", sentence, days=days)


def _doubts(board: Board) -> Iterator[Doubt]:
    runs, readings = {key: one.run for key, one in board.results.items()}, board.readings
    yield from _age_doubts(board)
    yield from bundled_doubts(*runs.values())
    groups = {
        ("not_converged", "Provisional, for want of convergence"): [
            key for key, run in runs.items() if not run.record["converged"]
        ],
        ("outdated", "Still on earlier data"): [k for k in runs if not board.monitors[k].current],
        ("too_old", "Too old to be counted"): [k for k in readings if readings[k].why == TOO_OLD],
        ("few_data", "On too few data to be counted"): [
            key for key in readings if readings[key].why == TOO_FEW_DATA
        ],
        ("no_result", "Without a result"): [key for key in ORDER if key not in runs],
    }
    for (kind, words), keys in groups.items():
        if keys:
            names = listed([MODELS[key].name for key in keys])
            yield doubt(kind, "warning", f"{words}: {names}.", models=keys)
    for key, signal in board.signals.items():
        if signal.doubts and not signal.abstains:
            sentence = f"{capitalised(MODELS[key].name)} is not counted. {signal.doubts[0]}"
            yield doubt("not_counted", "warning", sentence, models=[key])


def judge(board: Board) -> Verdict:
    voters = [one for one in board.readings.values() if one.counts]
    votes = [one.state for one in voters]
    verdict: Literal["stress", "calm", "unclear"] = "unclear"
    for state in ("stress", "calm"):
        if 2 * votes.count(state) > len(votes):
            verdict = state
    detail, movement = [sentences.dissent(voters, verdict)], None
    if board.moves is not None and (lead := board.readings[LEAD.key]).state != "unclear":
        movement = Movement.of(board.results[LEAD.key].run, board.moves)
        detail.append(sentences.movement_sentence(movement, lead))
    return Verdict(
        economy=DEFAULT_ECONOMY,
        date=board.day,
        verdict=verdict,
        probability=None,
        sentence=sentences.headline(voters, verdict, board.day),
        detail=" ".join(filter(None, detail)),
        readings=[board.readings.get(key) or _no_reading(board, key) for key in ORDER],
        movement=movement,
        doubts=list(_doubts(board)),
    )
