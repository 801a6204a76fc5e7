"""The monitor's finding. Every clause is computed from the readings, and hedged as they require."""

from collections.abc import Sequence

import pandas as pd

from components.models.fci.finding import leading_mover
from components.models.registry import MODEL_PAGES
from components.pages.monitor.board import ORDER, Board
from components.pages.monitor.readings import Reading
from runs.findings.wording import counted, day, listed, month, number, period_name

_ALL_OF = {2: "both", 3: "all three", 4: "all four"}
_VOTERS = 4
_DAYS_UNTIL_OLD = 45


def model_name(key: str) -> str:
    names = {"fci": "the weekly index", "fastvar": "FASTVAR", "varx": "the nonlinear VARX"}
    return names.get(key, f"the {MODEL_PAGES[key].acronym}")


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _votes(board: Board) -> dict[str, list[Reading]]:
    """By state. The VARX has shocks and no regime, so it has no vote."""
    votes: dict[str, list[Reading]] = {"stress": [], "calm": [], "borderline": []}
    for reading in board.readings.values():
        counts = reading.signal.kind != "shock" and not board.out_of_step(reading)
        if counts and reading.state in votes:
            votes[reading.state].append(reading)
    return votes


def _since(readings: Sequence[Reading]) -> str:
    """From when all of them have been in their present state."""
    last = max(readings, key=lambda one: one.since)
    period = "quarter" if last.signal.period == "quarter" else "month"
    return f"since {period_name(last.since, period)}"


def _agreement(group: Sequence[Reading], total: int) -> str:
    if total == 1:
        return f" by {model_name(group[0].signal.model)} alone, which has said so"
    models = "models that read the regime" if total == _VOTERS else "models with a usable reading"
    if len(group) == total:
        return f": {_ALL_OF[total]} {models} have agreed"
    return f" by {len(group)} of the {total} {models}, which have agreed"


def headline(board: Board) -> str:
    votes, when = _votes(board), month(board.day) if board.day else "now"
    voters = [one for group in votes.values() for one in group]
    if not (voters and board.day):
        return f"No model has a reading of the regime for {when}."
    lagging = any(one.ends < board.day.replace(day=1) for one in voters)
    opening = f"On the latest readings, to {when}," if lagging else f"In {when}"
    for state, words in (("stress", "under stress"), ("calm", "calm")):
        if 2 * len(group := votes[state]) > len(voters):
            agreed = f"{_agreement(group, len(voters))} {_since(group)}"
            return f"{opening} the financial system was {words}{agreed}."
    split = "disagreed on" if votes["stress"] and votes["calm"] else "could not clearly tell"
    subject = "models" if len(voters) > 1 else "one model with a reading"
    return f"{opening} the {subject} {split} whether the financial system was under stress."


def dissent(board: Board) -> str:
    """Who says what, unless all say the same."""
    votes = {state: group for state, group in _votes(board).items() if group}
    total, parts = sum(map(len, votes.values())), []
    for state, group in votes.items():
        if state != "borderline" and 2 * len(group) > total:
            continue
        names, one = listed([model_name(r.signal.model) for r in group]), len(group) == 1
        says = f"{'has' if one else 'have'} signalled {state} {_since(group)}"
        if state == "borderline":
            says = f"{'is' if one else 'are'} too close to call"
        parts.append(f"{_capital(names)} {says}.")
    return " ".join(parts)


def movement(board: Board) -> str:
    parts = board.moves
    if parts is None or board.readings["fci"].state == "unclear":
        return ""
    change, to = parts["value"].sum(), f"In the four weeks to {day(board.readings['fci'].date)}"
    if not (name := leading_mover(board.views["fci"], parts)):
        return f"{to} the weekly index hardly moved."
    return (
        f"{to} conditions {'tightened' if change > 0 else 'eased'} by {number(abs(change))} "
        f"standard deviations, most of all through {name}."
    )


def support(board: Board) -> str:
    return " ".join(filter(None, (dissent(board), movement(board))))


def _age(board: Board) -> str:
    if not board.day:
        return ""
    if board.in_the_past:
        return (
            f"This is {day(board.day)} by today's estimates and revised data, not what the models "
            "would have said then. For that, see a model's Replay."
        )
    days = (pd.Timestamp.today() - board.day).days
    if days <= _DAYS_UNTIL_OLD:
        return ""
    return f"The data are stale: the newest reading is {counted(days // 7, 'week')} old."


def warnings(board: Board) -> list[str]:
    records = {key: view.run.record for key, view in board.views.items()}
    groups = {
        "Provisional, for want of convergence": [k for k in records if not records[k]["converged"]],
        "Still on earlier data": [key for key in records if not board.monitors[key].current],
        "Too old to be counted": [k for k, one in board.readings.items() if board.out_of_step(one)],
        "On too few data to be counted": [
            key
            for key, one in board.readings.items()
            if one.state == "unclear" and not one.signal.doubts
        ],
        "Without a result": [key for key in ORDER if key not in records],
    }
    bundled = [one["bundled"] for record in records.values() for one in record["inputs"]]
    found = [_age(board)]
    if any(bundled):
        found.append(f"{'All' if all(bundled) else 'Some'} series come from the bundled snapshot.")
    found += [
        f"{what}: {listed(list(map(model_name, keys)))}." for what, keys in groups.items() if keys
    ]
    for key, signal in board.signals.items():
        if signal.doubts:
            found.append(f"{_capital(model_name(key))} is not counted. {signal.doubts[0]}")
    return [text for text in found if text]
